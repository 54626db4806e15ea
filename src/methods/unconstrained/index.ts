import type { Algorithm } from '../algorithm.ts';
import { cuiConic, type CuiConicOptions } from './cui-conic.ts';
import { lBfgs, type LBfgsOptions } from './l-bfgs.ts';
import { moYanLiu, type MoYanLiuOptions } from './mo-yan-liu.ts';
import { narushima, type NarushimaOptions } from './narushima.ts';
import { saeidianPeyghami, type SaeidianPeyghamiOptions } from './saeidian-peyghami.ts';
import type { ShiShenOptions } from './shi-shen-options.ts';
import { shiShen } from './shi-shen.ts';
import { shultzSchnabelByrd, type ShultzSchnabelByrdOptions } from './shultz-schnabel-byrd.ts';
import { trustNewton, type TrustNewtonOptions } from './trust-newton.ts';
import { wangDingQu, type WangDingQuOptions } from './wang-ding-qu.ts';
import { yangLimitedMemory, type YangLimitedMemoryOptions } from './yang-limited-memory.ts';
import { zhuCurvilinear, type ZhuCurvilinearOptions } from './zhu-curvilinear.ts';

/** Each method's options, by id. */
export interface UnconstrainedOptions {
  'trust-newton': TrustNewtonOptions;
  'l-bfgs': LBfgsOptions;
  'shultz-schnabel-byrd': ShultzSchnabelByrdOptions;
  'zhu-curvilinear': ZhuCurvilinearOptions;
  'mo-yan-liu': MoYanLiuOptions;
  'wang-ding-qu': WangDingQuOptions;
  'cui-conic': CuiConicOptions;
  'saeidian-peyghami': SaeidianPeyghamiOptions;
  'yang-limited-memory': YangLimitedMemoryOptions;
  'shi-shen': ShiShenOptions;
  narushima: NarushimaOptions;
}

export const unconstrainedAlgorithms: Record<string, Algorithm> = {
  'trust-newton': trustNewton,
  'l-bfgs': lBfgs,
  'shultz-schnabel-byrd': shultzSchnabelByrd,
  'zhu-curvilinear': zhuCurvilinear,
  'mo-yan-liu': moYanLiu,
  'wang-ding-qu': wangDingQu,
  'cui-conic': cuiConic,
  'saeidian-peyghami': saeidianPeyghami,
  'yang-limited-memory': yangLimitedMemory,
  'shi-shen': shiShen,
  narushima,
};
