// hs47 ends at its published solution, which is an inflection point, so the verdict is 'saddle'.
export const defaultFailures = {
  'dennis-vicente': '',
  'tong-zhou-bounds': '',
  'el-alem': 'hs47',
  // The constraint's gradient is zero at the start.
  'tong-zhou-inequality': 'hs12',
  // (2.14) makes the penalty so large on the two badly scaled designs that steps are tiny.
  'zhu-affine-scaling': 'hs47 gas-compressor tension-spring',
  // A local method: from these starts it jams, meets a singular system, or ends at a point that is no minimum.
  'vicente-newton': `hs7 hs9 hs24 hs29 hs33 hs36 hs37 hs45 hs47 hs56 hs61 hs81 hosc45-u hosc45-c gas-compressor tension-spring
     sahinidis-grossmann`,
  // hs73 zigzags across an inactive row, and hs93 falls into an infeasible minimum of the penalty function.
  'el-sobky': 'hs47 hs73 hs93',
};

// Some pass or fail with the last bit of rounding: the degenerate hs30 for Zhu, and the two designs for Vicente.
export const variantFailures = [
  ['dennis-vicente', { region: 'scaled' }, ''],
  ['dennis-vicente', { step: 'dogleg' }, ''],
  ['dennis-vicente', { step: 'dogleg', region: 'scaled' }, 'chainsing-c'],
  [
    'dennis-vicente',
    { step: 'cauchy' },
    `hs1 hs38 genrose-u genrose-c genwood-u genwood-c chainwood-u chainwood-c gensing-u gensing-c chainsing-u
     chainsing-c`,
  ],
  ['dennis-vicente', { exponent: 0.5 }, ''],
  ['dennis-vicente', { boundaryCut: 'printed' }, ''],
  ['dennis-vicente', { shrinkRule: 'printed', region: 'scaled' }, 'hs5 hs38 genrose-u genwood-u chainwood-u'],
  ['tong-zhou-bounds', { afterPoorStep: 'resolve' }, ''],
  ['tong-zhou-bounds', { step: 'exact' }, ''],
  ['tong-zhou-bounds', { curvature: 'bfgs' }, 'hosc45-u'],
  ['tong-zhou-bounds', { boundCurvature: 'printed' }, ''],
  ['el-alem', { penaltyMemory: 1 }, ''],
  ['el-alem', { radiusRule: 'theory' }, ''],
  ['tong-zhou-inequality', { curvature: 'identity' }, 'hs1 hs3 hs12'],
  ['tong-zhou-inequality', { curvature: 'identity', cgStart: 'repaired' }, 'hs1 hs3 hs11 hs12 hs29 hs43'],
  ['tong-zhou-inequality', { cgStart: 'printed' }, 'hs12'],
  ['tong-zhou-inequality', { step: 'cauchy' }, 'hs1 hs11 hs12 hs29'],
  ['tong-zhou-inequality', { shrinkRule: 'printed' }, 'hs12 hs43'],
  ['tong-zhou-inequality', { radiusRule: 'reset' }, 'hs12'],
  ['zhu-affine-scaling', { nonmonotoneMemory: 0 }, 'hs27 hs30 tension-spring'],
  ['zhu-affine-scaling', { curvature: 'bfgs' }, 'hs30 hs33 hosc45-u hosc45-c tension-spring'],
  ['zhu-affine-scaling', { jamGuard: false }, 'hs30 hs73 gas-compressor tension-spring'],
  [
    'zhu-affine-scaling',
    { verticalStep: 'printed' },
    `hs10 hs11 hs12 hs22 hs24 hs29 hs30 hs34 hs43 hs71 hs73 hs93 gas-compressor three-bar-truss tension-spring
     sahinidis-grossmann`,
  ],
  [
    'zhu-affine-scaling',
    { descentTest: 'printed' },
    `hs6 hs7 hs10 hs12 hs26 hs27 hs29 hs30 hs33 hs34 hs39 hs40 hs43 hs46 hs47 hs56 hs60 hs61 hs63 hs71 hs78 hs79
     hs80 gas-compressor three-bar-truss tension-spring sahinidis-grossmann`,
  ],
  ['zhu-affine-scaling', { firstStepLength: 'printed' }, 'hs30 gas-compressor tension-spring'],
  [
    'zhu-affine-scaling',
    { ratioSign: 'printed' },
    `hs1 hs3 hs6 hs7 hs8 hs9 hs10 hs11 hs12 hs24 hs26 hs27 hs28 hs29 hs30 hs32 hs33 hs34 hs35 hs36 hs37 hs38 hs39
     hs43 hs45 hs46 hs47 hs48 hs49 hs50 hs51 hs52 hs56 hs61 hs63 hs73 hs76 hs93 genrose-u genrose-c genwood-u
     chainwood-u gensing-u gensing-c chainsing-u chainsing-c hosc45-u hosc45-c gas-compressor tension-spring
     sahinidis-grossmann`,
  ],
  [
    'vicente-newton',
    { schedule: 'superlinear' },
    `hs7 hs9 hs24 hs29 hs33 hs36 hs37 hs45 hs56 hs61 hs81 chainwood-u hosc45-u hosc45-c gas-compressor
     tension-spring sahinidis-grossmann`,
  ],
  [
    'vicente-newton',
    { schedule: 'linear' },
    `hs7 hs9 hs24 hs29 hs33 hs36 hs37 hs39 hs45 hs47 hs56 hs61 hosc45-u hosc45-c tension-spring
     sahinidis-grossmann gas-compressor`,
  ],
  [
    'vicente-newton',
    { schedule: 'printed-superlinear' },
    `hs7 hs9 hs24 hs29 hs33 hs36 hs37 hs38 hs45 hs56 hs61 hs81 chainwood-u hosc45-u hosc45-c gas-compressor
     tension-spring sahinidis-grossmann`,
  ],
  [
    'vicente-newton',
    { curvature: 'psb' },
    `hs6 hs7 hs9 hs24 hs26 hs27 hs29 hs36 hs37 hs38 hs39 hs45 hs47 hs56 hs61 hs81 genrose-u genwood-u chainwood-u
     gensing-u gensing-c chainsing-u hosc45-u hosc45-c gas-compressor tension-spring sahinidis-grossmann`,
  ],
  [
    'vicente-newton',
    { curvature: 'bfgs' },
    'hs46 hs47 hs61 genrose-c genwood-c chainwood-c gensing-u gensing-c chainsing-c gas-compressor tension-spring',
  ],
  [
    'vicente-newton',
    { linearSolve: 'inexact' },
    `hs7 hs9 hs24 hs29 hs33 hs36 hs37 hs38 hs45 hs56 hs61 genwood-u chainwood-u hosc45-u hosc45-c gas-compressor
     tension-spring sahinidis-grossmann`,
  ],
  ['el-sobky', { nonmonotoneWeight: 0 }, 'hs73 hs93'],
  ['el-sobky', { curvature: 'bfgs' }, 'hs73 hs93 chainwood-u gensing-u'],
  [
    'el-sobky',
    { stoppingTest: 'printed' },
    'hs7 hs9 hs10 hs22 hs24 hs33 hs34 hs37 hs42 hs52 hs56 hs73 hs93 gas-compressor',
  ],
  [
    'el-sobky',
    { referenceFloor: 'printed' },
    `hs11 hs22 hs24 hs32 hs34 hs35 hs36 hs37 hs39 hs40 hs42 hs43 hs52 hs53 hs56 hs73 hs76 hs78 hs93
     gas-compressor three-bar-truss tension-spring`,
  ],
  [
    'el-sobky',
    { constraintCurvature: 'printed' },
    'hs10 hs27 hs29 hs39 hs40 hs42 hs43 hs56 hs71 hs73 hs78 hs80 hs81 hs93 three-bar-truss',
  ],
  ['el-sobky', { damping: 'printed' }, 'hs71 hs73 hs93 tension-spring'],
];
