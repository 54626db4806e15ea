import { connGouldToint } from './conn-gould-toint.ts';
import { designs } from './designs.ts';
import { hsBounds } from './hs-bounds.ts';
import { hsEqualities } from './hs-equalities.ts';
import { hsGeneral } from './hs-general.ts';
import { hsInequalities } from './hs-inequalities.ts';

export const constrainedProblems = {
  ...hsBounds,
  ...hsEqualities,
  ...hsInequalities,
  ...hsGeneral,
  ...connGouldToint,
  ...designs,
};
