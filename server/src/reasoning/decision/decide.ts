import { Deadline } from '../../base/deadline';
import type { Problem } from '../../logic/problem/problem';
import type { Outcome } from './outcome';
import { Search } from './search';

export type Decision = Pick<Outcome, 'verdict' | 'reason'>;

/** Returns the verdict on `problem` without computing a model or a core. */
export const decideProblem = (problem: Problem, deadline: Deadline): Decision => {
  using search = new Search(problem);
  return search.run(deadline);
};

/** Returns true if `problem` is proved unsatisfiable, and false otherwise, including when `deadline` expires. */
export const canRefute = (problem: Problem, deadline: Deadline): boolean =>
  decideProblem(problem, deadline).verdict === 'unsat';
