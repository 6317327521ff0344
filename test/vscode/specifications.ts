// The files that the VS Code test opens.

const MONOTONE = `Default_sort := real;
Extension_functions := {(f, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);
`;

export const FILES = {
  'verdict.loc': `${MONOTONE}
Prove bound := a = 7, b = 9, f(a) = 41 --> f(b) >= 50;
`,
  'repair.loc': `Extension_functions := {(a, 1)}
Clauses :=
  (FORALL i). a(i) <= a(i + 1);

Prove far := a(0) <= a(9);
`,
  'cut.loc': `${MONOTONE}
Interpolate cut := { a <= c; v <= f(a); } { c <= b; f(b) < v; }
`,
  'tokens.loc': `State := {x, y, z}
Init := x = n; y = 0; z = 0;
Step give := x > 0; x' = x - 1; y' = y + 1;
Step pass := y > 0; y' = y - 1; z' = z + 1;
Invariant all_given := x = 0 --> y + z = n;
`,
  'tank.loc': `Default_sort := real;
Parameters := {inflow, outflow}

Prove drains := next = level + inflow - outflow --> next <= level;
`,
  'testing.loc': `Prove bulk := abs(a) <= 0;
`,
  'slip.loc': `Query := g(1) = 2;
`,
  'endless.loc': `Query := x * x * x + y * y * y + z * z * z = 42;
`,
  'function.loc': `% Is a large order ever dearer than two small ones?
Default_sort := real;
Extension_functions := {(price, 1), (cost, 1)}

Clauses :=
  (FORALL x, y). x <= y --> price(x) <= price(y);
  (FORALL x). cost(x) = x / 2;

Prove bulk :=
  0 < a < b,
  cost(a) < price(a)
    --> price(a + b)
        <= price(a) + price(b);
`,
  'array.loc': `% Does a write keep an array sorted?
Extension_functions := {(a, 1, 1), (a', 1, 2)}

Clauses :=
  (FORALL i, j). 0 <= i <= j <= n --> a(i) <= a(j);
  (FORALL i). i != k --> a'(i) = a(i);

Prove sorted :=
  n = 5, k = 2, a(0) = 1, a(1) = 3, a(3) = 4, a(n) = 8,
  a(k - 1) <= a'(k)
    --> a'(k) <= a'(k + 1);
`,
  'list.loc': `% A doubly linked list, sorted by key.
Extension_functions := {
  (next, 1, 1, pointer), (prev, 1, 1, pointer),
  (key, 1, 1, pointer, int)
}

Clauses :=
  (FORALL p). prev(next(p)) = p;
  (FORALL p). key(p) < key(next(p));

Prove short :=
  head != null, next(head) = mid, mid != null
    --> next(mid) = null;
`,
  'insert.loc': `Extension_functions := {(next, 1, 1, pointer), (prev, 1, 1, pointer)}
State := {next, prev}
Init := (FORALL p). next(p) = null;

% It forgets the link back from the node behind.
Step insert :=
  at != null; new != null; at != new; next(new) = null;
  (FORALL p). next(p) != new;
  (FORALL p). next'(p) = ite(p = at, new, ite(p = new, next(at), next(p)));
  (FORALL p). prev'(p) = ite(p = new, at, prev(p));

Invariant linked := (FORALL p). prev(next(p)) = p;
`,
  'order.loc': `Default_sort := semilattice;
Extension_functions := {(f, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);

Prove keeps_meets :=
  meet(f(a), f(b)) <= f(meet(a, b));
`,
  'automaton.loc': `State := {heat: real, since: real}
Mode boiling := heat <= 10; rate(heat) = 2;
Mode afterglow := since <= 2; rate(since) = 1; rate(heat) = 1;
Switch cut_out from boiling to afterglow := heat = 10;
Init := mode = boiling; heat = 0; since = 0;

Safe cool := heat < 12;
`,
  'run.loc': `State := {level, open}
Init := level = 0; open = 0;

Step switch := open' = 1 - open;
Step fill := open = 1; level' = level + 4;

Safe dry within 6 := level < 8;
`,
  'mixed.loc': `Prove quick :=
  (FORALL i). i + 1 > i;
  (FORALL i). 2 * i != 82;

Query slow := x * x * x + y * y * y + z * z * z = 42;
`,
  'overlap.loc': `Prove first := x * x * x + y * y * y + z * z * z != 42;
Prove second := x * x * x + y * y * y + z * z * z != 33;
Prove third := 1 < 2;
`,
  // A model of the instances is found immediately, and the search for a total model exhausts its budget.
  'completion.loc': `Default_sort := real;
Extension_functions := {(f, 1)}
Clauses := (FORALL x). f(x) * f(x) * f(x) + f(x) = x;
Prove small := f(a) < 1;
`,
  'irrational.loc': `${MONOTONE}
Query q := x * x = 2; x > 0; f(x) = x + 1; f(2) = 4;
`,
  'relation.loc': `Sorts := {node}
Fixed := {hub: node}
State := {link[node, node], seen[node], cut: bool}

Init := ~cut; (FORALL a, b). ~seen[a] & (link[a, b] <--> a = hub & b != hub);

Step drop(b: node) := link[hub, b]; link'[hub, b] := FALSE; cut' := TRUE;

Safe every_node_that_is_not_the_hub_stays_linked :=
  (FORALL some_node, other_node).
    some_node != hub & other_node != hub & some_node != other_node & ~seen[some_node] & ~seen[other_node]
      --> link[hub, some_node];
`,
  'lock.loc': `Sorts := {client}
State := {free: bool, holds[client]}
Init := free; (FORALL c). ~holds[c];
Step take(c: client) := free; free' := FALSE; holds'[c] := TRUE;
Step give(c: client) := holds[c]; holds'[c] := FALSE; free' := TRUE;
Safe mutex := (FORALL c, d). holds[c] & holds[d] --> c = d;
`,
  'names.smt2': `(declare-fun |<img src=x onerror=alert(1)>| (Real) Real)
(declare-const __proto__ Real)
(assert (= __proto__ 3.0))
(assert (> (|<img src=x onerror=alert(1)>| __proto__) 1.0))
(check-sat)
`,
};
