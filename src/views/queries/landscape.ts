import type { TraceRecord } from '../../analysis/history.ts';
import type { SolveState } from '../../api/host.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { NamedModel } from '../../model/model.ts';
import type { Landscape, Points, Query } from '../../protocol/inspector.ts';
import type { Surface } from '../../protocol/outputs.ts';
import { clip } from '../bundle.ts';
import { choosePlane, rangeAround, sampleSurface } from '../surface.ts';
import { evenly } from '../../protocol/thin.ts';
import { moved } from '../trace.ts';
import { recordAt, recordBefore, Refusal } from './iterate.ts';
import type { WholeRecord } from './iterate.ts';

const shownPoints = 500;

export function answerLandscape(state: SolveState, { iteration, axes, zoom }: Query<'landscape'>): Landscape {
  const { model } = state;
  const record = recordAt(state, iteration);
  const { x, trial, region } = record.vectors;
  const from = recordBefore(state, record)?.vectors.x;
  const path = someOf(state.records.filter(moved));
  const rejected = someOf(state.records.filter(({ vectors }) => vectors?.trial));

  const plane = choosePlane(
    model,
    path.map(({ vectors }) => vectors.x),
    axes.map((label) => findVariable(model, label)),
  );
  if (!plane) throw new Refusal('Every variable is fixed, so there is no landscape.');
  const halfAxes = from && region && plane.map((k) => region.radius * Math.abs(region.scale?.[k] ?? 1));
  const inView = zoom === 'path' ? [x, ...path.map(({ vectors }) => vectors.x)] : [x, from ?? x, trial ?? x];
  const ranges = plane.map((k, axis) => {
    const values = inView.map((point) => point[k]);
    const stepLength = Math.max(...plane.map((j) => Math.abs((trial ?? x)[j] - (from ?? x)[j]) || 0));
    // A region far wider than the step would hide the step.
    if (zoom === 'step' && from && halfAxes && halfAxes[axis] <= 4 * stepLength)
      values.push(from[k] - halfAxes[axis], from[k] + halfAxes[axis]);
    return rangeAround(model, k, values);
  });
  const surface = sampleSurface(model, x, plane, ranges, { finest: plane.length === 2 ? 64 : 256, milliseconds: 300 });
  if (!surface) throw new Refusal('The functions take too long to evaluate for a landscape to be drawn.');

  const project = (point: Vector): [number, number] => {
    if (plane.length === 2) return [point[plane[0]], point[plane[1]]];
    return [point[plane[0]], heightAt(surface, point[plane[0]])];
  };
  const pointsOf = (records: WholeRecord[], field: 'x' | 'trial'): Points => {
    const points = records.map(({ vectors }) => project(vectors[field]!));
    return {
      index: records.map(({ index }) => index),
      x: points.map(([first]) => first),
      y: points.map(([, second]) => second),
    };
  };
  return {
    surface,
    path: pointsOf(path, 'x'),
    rejected: pointsOf(rejected, 'trial'),
    step: { at: project(x), from: from && project(from), trial: trial && project(trial) },
    region: halfAxes && [halfAxes[0], halfAxes[1] ?? 0],
  };
}

function someOf(records: TraceRecord[]): WholeRecord[] {
  const whole = records.filter((record): record is WholeRecord => record.vectors !== undefined);
  return evenly(whole.length, shownPoints).map((k) => whole[k]);
}

function findVariable(model: NamedModel, label: string): number | undefined {
  if (label === '') return undefined;
  for (let k = 0; k < model.variableCount; k++) {
    if (clip(model.variableLabel(k)) !== label) continue;
    if (model.lower[k] === model.upper[k])
      throw new Refusal(`${label} is fixed, so there is nothing to draw along it.`);
    return k;
  }
  throw new Refusal(`There is no variable ${clip(label)}.`);
}

/** Reads a curve between its ticks, so that marking points on it costs no evaluations. */
function heightAt({ x: { ticks }, objective }: Surface, at: number): number {
  const k = ticks.findIndex((tick) => tick >= at);
  if (k <= 0) return ticks[0] === at ? objective[0] : NaN;
  const share = (at - ticks[k - 1]) / (ticks[k] - ticks[k - 1]);
  return (1 - share) * objective[k - 1] + share * objective[k];
}
