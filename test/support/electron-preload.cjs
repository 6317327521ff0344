// Makes a Node process look like Electron running in Node mode.
Object.defineProperty(process.versions, 'electron', { value: '39.0.0', enumerable: true });
process.execPath = `${__dirname}/electron.sh`;
// Delete the variable so that it is not inherited. The product must set it for each process that it starts.
delete process.env.ELECTRON_RUN_AS_NODE;
