/**
 * J. E. Dennis and L. N. Vicente, "Trust-region interior-point algorithms for minimization problems with simple bounds",
 * report CRPC-TR94478-S (1994), Table 1: gradient/objective evaluations, on the rows that the library has.
 */
export const dennisVicente = [
  { name: 'genrose-u', scaled: '24/35', unscaled: '28/36' },
  { name: 'genrose-c', scaled: '9/9', unscaled: '8/8' },
  { name: 'gensing-u', scaled: '25/25', unscaled: '25/25' },
  { name: 'gensing-c', scaled: '17/17', unscaled: '17/17' },
  { name: 'chainsing-u', scaled: '25/25', unscaled: '25/25' },
  { name: 'chainsing-c', scaled: '28/28', unscaled: '29/29' },
  { name: 'genwood-u', scaled: '38/58', unscaled: '39/51' },
  { name: 'genwood-c', scaled: '9/9', unscaled: '8/8' },
  { name: 'chainwood-u', scaled: '38/57', unscaled: '37/50' },
  { name: 'chainwood-c', scaled: '9/9', unscaled: '10/10' },
  { name: 'hosc45-u', scaled: '11/11', unscaled: '12/12' },
  { name: 'hosc45-c', scaled: '11/11', unscaled: '13/13' },
] as const;

/**
 * X. Tong and S. Zhou, "Combining trust-region and line-search algorithms for minimization subject to bounds"
 * (received 2002), Table 5.1: iterations and subproblems on HS38.
 */
export const tongZhouBounds = [
  { start: [0, 0, 0, 0], backtrack: [60, 60], resolve: [81, 89] },
  { start: [-1, -1, -1, -1], backtrack: [259, 259], resolve: [212, 341] },
  { start: [5, 5, 5, 5], backtrack: [76, 76], resolve: [76, 76] },
  { start: [2, 8, 2, 8], backtrack: [26, 26], resolve: [105, 108] },
  { start: [-1, 9, 9, 9], backtrack: [164, 164], resolve: [160, 203] },
  { start: [-1, -1, 0, 0], backtrack: [143, 143], resolve: [194, 251] },
  { start: [8, 8, 8, 8], backtrack: [199, 199], resolve: [199, 199] },
  { start: [6, 0, 6, 0], backtrack: [38, 38], resolve: [38, 38] },
];

/**
 * X. Tong and S. Zhou, "Global convergence of a trust-region algorithm for inequality constrained optimization",
 * Hokkaido Mathematical Journal 30 (2001), Table 6.1: iterations on HS43, from equal variables and equal slacks.
 */
export const tongZhouInequality = [
  { start: 1, slack: 1, exact: 64, identity: 85 },
  { start: 1.5, slack: 1, exact: 104, identity: 85 },
  { start: 2, slack: 2, exact: 118, identity: 154 },
];

/**
 * B. El-Sobky, Y. Abo-Elnaga and G. Ashry, AIMS Mathematics 10(2) (2025), 2509-2540, doi:10.3934/math.2025117,
 * Table 1: iterations.
 */
export const elSobkyIterations = {
  hs6: 4,
  hs7: 6,
  hs8: 6,
  hs9: 5,
  hs12: 4,
  hs24: 6,
  hs26: 12,
  hs27: 12,
  hs28: 2,
  hs29: 7,
  hs30: 4,
  hs32: 5,
  hs33: 5,
  hs34: 9,
  hs36: 6,
  hs37: 4,
  hs39: 7,
  hs40: 4,
  hs42: 5,
  hs43: 6,
  hs46: 8,
  hs47: 10,
  hs48: 3,
  hs49: 12,
  hs50: 5,
  hs51: 3,
  hs52: 2,
  hs53: 3,
  hs56: 3,
  hs60: 4,
  hs61: 6,
  hs63: 3,
  hs73: 6,
  hs78: 4,
  hs79: 4,
  hs80: 4,
  hs81: 5,
  hs93: 5,
};

/** The same paper's Tables 2 to 4 and its last example: the points that it reports, with their objectives. */
export const elSobkyDesigns = [
  { name: 'gas-compressor', point: { x: [49.6, 1.175, 24.9, 0.382] }, objective: 2962714.204 },
  { name: 'three-bar-truss', point: { outer: 0.7, middle: 0.4 }, objective: 237.9898987 },
  {
    name: 'tension-spring',
    point: { wire: 0.05179848439, coil: 0.35946589, turns: 11.12481959619885 },
    objective: 0.01265858426,
  },
  { name: 'sahinidis-grossmann', point: { x: [1.0000001220725, 4] }, objective: -5.000000122 },
] as const;
