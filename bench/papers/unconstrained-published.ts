import type { TestProblemName } from 'karush';

/** A problem, its size (0 if it has only one), and the published counts of each column, apart by spaces. A dash is a failure. */
export type PublishedRow = [name: TestProblemName, size: number, counts: string];

/** Zhu, J. Comput. Math. 19 (2001), section 6, first starts: gradients/objectives for M = 0, 4, 8. */
export const zhu: PublishedRow[] = [
  ['rosenbrock', 0, '21/25 14/16 12/13'],
  ['freudenstein-roth', 0, '6/6 6/6 6/6'],
  ['extended-white-holst', 2, '23/30 9/9 9/9'],
  ['box-3d', 0, '17/17 17/17 17/17'],
  ['wood', 0, '39/56 35/54 28/28'],
  ['powell-singular', 0, '16/16 16/16 16/16'],
  ['chained-rosenbrock', 6, '20/27 18/19 16/16'],
  ['chained-rosenbrock', 10, '27/34 21/21 21/21'],
  ['chained-rosenbrock', 16, '35/45 35/45 35/45'],
];

/** Mo, Yan and Liu, Guangxi Sciences 13 (2006), Table 1: iterations/objectives. */
export const moYanLiu: PublishedRow[] = [
  ['broyden-tridiagonal', 8, '19/24'],
  ['broyden-tridiagonal', 16, '24/29'],
  ['broyden-tridiagonal', 24, '29/34'],
  ['broyden-tridiagonal', 28, '30/35'],
  ['broyden-tridiagonal', 32, '31/36'],
  ['linear-rank-1', 12, '5/6'],
  ['linear-rank-1', 16, '5/6'],
  ['linear-rank-1', 48, '6/7'],
  ['linear-rank-1', 52, '6/7'],
  ['linear-rank-1', 68, '6/7'],
  ['linear-rank-1', 80, '8/9'],
  ['linear-rank-1-zeros', 12, '4/5'],
  ['linear-rank-1-zeros', 56, '7/8'],
  ['linear-rank-1-zeros', 60, '6/7'],
  ['linear-rank-1-zeros', 68, '11/13'],
  ['linear-rank-1-zeros', 72, '21/25'],
  ['linear-rank-1-zeros', 80, '24/32'],
  ['integral-equation', 12, '19/22'],
  ['integral-equation', 36, '16/19'],
  ['integral-equation', 52, '14/17'],
  ['integral-equation', 64, '14/17'],
  ['integral-equation', 128, '11/14'],
  ['integral-equation', 256, '8/11'],
  ['extended-helical-valley', 36, '44/46'],
  ['extended-helical-valley', 150, '46/48'],
];

/** Wang, Ding and Qu, J. Math. Industry 10 (2020), Table 1, NLS: gradients/objectives. */
export const wangDingQu: PublishedRow[] = [
  ['extended-rosenbrock', 4, '57/70'],
  ['extended-beale', 4, '18/19'],
  ['raydan-1', 10, '15/22'],
  ['raydan-2', 4, '6/11'],
  ['diagonal-1', 4, '12/13'],
  ['diagonal-2', 2, '10/19'],
  ['hager', 10, '16/31'],
  ['chained-tridiagonal-1', 20, '23/37'],
  ['extended-tridiagonal-1', 20, '16/24'],
  ['extended-three-exponentials', 50, '9/17'],
  ['diagonal-4', 50, '5/6'],
  ['extended-himmelblau', 50, '10/18'],
  ['chained-white-holst', 50, '142/243'],
  ['extended-powell', 4, '98/157'],
  ['extended-bd1', 100, '19/26'],
  ['perturbed-quadratic', 200, '38/41'],
  ['extended-hiebert', 16, '60/119'],
  ['quadratic-qf1', 4, '10/11'],
  ['arwhead', 200, '13/24'],
  ['nondia', 200, '32/63'],
  ['dqdrtic', 200, '23/27'],
  ['broyden-tridiagonal', 200, '133/258'],
  ['almost-perturbed-quadratic', 16, '32/43'],
  ['liarwhd', 50, '132/249'],
  ['engval1', 10, '36/50'],
  ['edensch', 100, '18/35'],
];

/** Cui, Journal of Optimization (2014), Table 1: iterations/objectives of NACTR, NAQTR, MACTR, CTR, QTR. The sizes are ours. */
export const cui: PublishedRow[] = [
  ['helical-valley', 0, '29/42 56/61 32/45 43/53 62/74'],
  ['gaussian', 0, '3/5 3/5 3/5 3/8 7/12'],
  ['box-3d', 0, '30/33 36/41 30/35 33/37 41/45'],
  ['variably-dimensioned', 10, '13/21 18/27 12/18 11/11 17/26'],
  ['watson', 9, '48/86 62/81 54/98 66/73 72/78'],
  ['penalty-1', 10, '15/18 18/24 15/20 16/17 18/21'],
  ['penalty-2', 4, '16/25 23/31 17/26 21/24 21/26'],
  ['brown-dennis', 0, '53/58 62/75 55/67 78/84 62/66'],
  ['gulf', 0, '46/47 66/46 38/42 96/98 88/83'],
  ['trigonometric', 10, '34/36 45/48 32/39 38/39 46/52'],
  ['extended-rosenbrock', 10, '35/48 48/62 33/46 - 91/124'],
];

/** Saeidian and Peyghami (2015), Table 1, at the smallest size of each function: gradients/objectives of FATRA, FATRM. */
export const saeidianPeyghami: PublishedRow[] = [
  ['almost-perturbed-quadratic', 1000, '503/1046 493/973'],
  ['biggsb1', 100, '908/1824 930/1801'],
  ['diagonal-4', 1000, '8/8 8/8'],
  ['diagonal-5', 1000, '6/6 6/6'],
  ['diagonal-7', 1000, '7/7 7/7'],
  ['diagonal-8', 1000, '6/6 6/6'],
  ['dixon3dq', 100, '889/1782 1081/2123'],
  ['dqdrtic', 1000, '47/58 50/60'],
  ['extended-denschnb', 1000, '4/4 4/4'],
  ['extended-himmelblau', 1000, '15/17 15/17'],
  ['extended-psc1', 100, '15/16 15/16'],
  ['extended-tridiagonal-1', 1000, '29/34 29/34'],
  ['extended-white-holst', 1000, '51/74 51/74'],
  ['extended-wood', 1000, '729/1477 727/1486'],
  ['fletchcr', 100, '1349/2816 1470/2969'],
  ['chained-quartic', 1000, '12/13 12/13'],
  ['chained-rosenbrock', 100, '3574/7681 3675/7761'],
  ['chained-tridiagonal-1', 100, '29/30 29/30'],
  ['integral-equation', 1000, '10/10 9/9'],
  ['liarwhd', 1000, '64/102 64/102'],
  ['nondia', 100, '19/22 19/22'],
  ['penalty-1', 100, '42/46 35/39'],
  ['perturbed-quadratic', 1000, '538/1100 513/1020'],
  ['perturbed-quadratic-diagonal', 1000, '1103/2921 522/1238'],
  ['quadratic-qf1', 1000, '694/1470 576/1194'],
  ['quartc', 1000, '2/2 2/2'],
  ['raydan-2', 1000, '7/7 7/7'],
  ['extended-rosenbrock', 1000, '68/109 68/109'],
  ['extended-powell', 100, '491/1003 373/769'],
  ['tridia', 1000, '2185/4915 2657/5835'],
];

/** Yang, Yang, Zhang and Cao, Abstract and Applied Analysis (2013), Table 2, NLMTR: gradients/objectives. */
export const yang: PublishedRow[] = [
  ['gaussian', 0, '4/8'],
  ['powell-badly-scaled', 0, '33/79'],
  ['gulf', 0, '39/83'],
  ['chebyquad', 5, '33/77'],
  ['boundary-value', 10, '47/98'],
  ['arwhead', 100, '39/96'],
  ['extended-denschnb', 100, '41/91'],
  ['extended-denschnf', 100, '40/90'],
  ['extended-denschnb', 1000, '41/91'],
  ['extended-denschnb', 5000, '44/97'],
  ['extended-denschnf', 1000, '42/94'],
  ['extended-denschnf', 5000, '45/100'],
];

/** Shi and Shen, On memory gradient method with trust region, Table 1, NM: iterations/objectives. */
export const shiShen: PublishedRow[] = [
  ['shi-shen-1', 0, '18/123'],
  ['shi-shen-2', 0, '63/1002'],
  ['overlapping-powell', 100, '69/143'],
  ['shi-shen-10', 0, '87/176'],
  ['watson', 9, '42/98'],
  ['shi-shen-13', 0, '116/1432'],
  ['shi-shen-15', 0, '8/33'],
];

/** Narushima, J. Oper. Res. Soc. Japan 50 (2007), Table 2: iterations/objectives for m = 0, 1, 3, 5, 7, 9, by M̄. */
export const narushima: [memory: number, counts: string][] = [
  [0, '63/123 73/131 67/118 74/130 72/127 69/133'],
  [1, '66/112 80/117 72/109 72/109 65/103 70/106'],
  [3, '61/95 80/117 76/112 72/109 66/101 73/109'],
  [5, '59/81 75/93 77/99 63/87 64/86 70/97'],
  [7, '59/81 76/98 67/88 64/85 64/86 68/92'],
  [9, '59/80 68/81 65/80 57/72 47/63 67/88'],
];

/** The same paper, Table 11: iterations/objectives of LQN with memory 3, 5, 7. */
export const narushimaBaseline: PublishedRow[] = [
  ['extended-rosenbrock', 10000, '41/84 41/100 31/166'],
  ['extended-powell', 10000, '84/122 57/78 57/76'],
  ['broyden-tridiagonal', 10000, '68/80 66/74 60/66'],
  ['wood', 0, '40/61 33/53 30/47'],
];
