import type { Algorithm } from '../algorithm.ts';
import { dennisVicente } from './dennis-vicente.ts';
import { elAlem } from './el-alem.ts';
import { elSobky } from './el-sobky.ts';
import { tongZhouBounds } from './tong-zhou-bounds.ts';
import { tongZhouInequality } from './tong-zhou-inequality.ts';
import { vicenteNewton } from './vicente-newton.ts';
import { zhuAffineScaling } from './zhu-affine-scaling.ts';
import type { DennisVicenteOptions } from './options/dennis-vicente.ts';
import type { ElAlemOptions } from './options/el-alem.ts';
import type { ElSobkyOptions } from './options/el-sobky.ts';
import type { TongZhouBoundsOptions } from './options/tong-zhou-bounds.ts';
import type { TongZhouInequalityOptions } from './options/tong-zhou-inequality.ts';
import type { VicenteNewtonOptions } from './options/vicente-newton.ts';
import type { ZhuAffineScalingOptions } from './options/zhu-affine-scaling.ts';

/** Each method's options, by id. */
export interface ConstrainedOptions {
  'dennis-vicente': DennisVicenteOptions;
  'tong-zhou-bounds': TongZhouBoundsOptions;
  'el-alem': ElAlemOptions;
  'tong-zhou-inequality': TongZhouInequalityOptions;
  'zhu-affine-scaling': ZhuAffineScalingOptions;
  'vicente-newton': VicenteNewtonOptions;
  'el-sobky': ElSobkyOptions;
}

export const constrainedAlgorithms: Record<string, Algorithm> = {
  'dennis-vicente': dennisVicente,
  'tong-zhou-bounds': tongZhouBounds,
  'el-alem': elAlem,
  'tong-zhou-inequality': tongZhouInequality,
  'zhu-affine-scaling': zhuAffineScaling,
  'vicente-newton': vicenteNewton,
  'el-sobky': elSobky,
};
