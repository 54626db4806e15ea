// Models that the editor tests, the package tests and the editor benchmark share.

export const hs71 = `const hs71 = problem({
  name: 'HS71',
  variables: { x: { start: [1, 5, 5, 1], lower: 1, upper: 5 } },
  minimize: ({ x }) => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
  subjectTo: { product: ({ x }) => x[0] * x[1] * x[2] * x[3] >= 25, sphere: ({ x }) => dot(x, x) === 40 },
});
const run = await solve(hs71);`;

export const rosenbrock = `const valley = problem({
  name: 'valley',
  variables: { x: -1.2, y: 1 },
  minimize: ({ x, y }) => 100 * (y - x ** 2) ** 2 + (1 - x) ** 2,
});`;

/** Its third line has the finding: a typed array hides x from the tracer. */
export const untraceable = `const broken = problem({
  variables: { x: -1 },
  minimize: ({ x }) => Float64Array.of(x)[0] ** 2,
});`;

/** The least of (x - 3)² + 7, as an AMPL .nl file. */
export const parabolaNl = `g3 1 1 0
 1 0 1 0 0
 0 1
 0 0
 0 1 0
 0 0 0 1
 0 0 0 0 0
 0 1
 0 0
 0 0 0 0 0
O0 0
o0
o5
o0
v0
n-3
n2
n7
b
3
k0
G0 1
0 0
`;
