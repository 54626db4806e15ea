/**
 * Whether a function that falls over [0, end] to `limit` gets there by degrees, as exp(−t) and 1 / t do, and not at a
 * point, as a hinge or a parabola does. From one power of ten of the excess to the next, a tail takes as long each time
 * or longer, while (t₀ − t)ᵖ takes ever less.
 *
 * @param blur Differences from the limit up to this may be rounding.
 */
export function fadesOut(valueAt: (t: number) => number, end: number, limit: number, blur: number): boolean {
  const excess = (t: number): number => valueAt(t) - limit;
  const lastAbove = (level: number, high: number): number => {
    let low = 0;
    for (let round = 0; round < 80 && high - low > 1e-7 * high; round++) {
      const middle = (low + high) / 2;
      if (excess(middle) <= level) high = middle;
      else low = middle;
    }
    return low;
  };
  const edge = lastAbove(blur, end);
  // The last step down shows how coarse the function's own rounding is.
  const least = 10 * excess(edge);
  const ratio = Math.min(1e4, Math.sqrt(excess(0) / least) / 3);
  if (!(ratio >= 30)) return false;
  const [near, middle, far] = [1, ratio, ratio ** 2].map((factor) => lastAbove(factor * least, edge));
  return near - middle > 1e-4 * near && middle - far < ratio ** (1 / 16) * (near - middle);
}
