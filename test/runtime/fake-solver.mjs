// A mock solver process. Each job is the name of the behaviour to simulate.
const behaviours = {
  answer: () => process.send({ type: 'final', answer: String(process.pid) }),
  hang: () => process.send({ type: 'early', answer: String(process.pid) }),
  crash: () => process.exit(7),
  'run out of memory': () => process.send({ type: 'failed', failure: { cause: 'memory' } }),
};

process.on('message', ({ job }) => process.send({ type: 'accepted' }, () => behaviours[job]()));
process.send({ type: 'ready' });
