// Stands in for what Windows has and Wine 8 lacks. Every Windows Node of the smoke test loads it first.
const fs = require('node:fs');

// fetch() fails with "connect UNKNOWN".
process.noDeprecation = true;
process.binding('tcp_wrap').TCP.prototype.setKeepAlive = () => 0;

// A junction fails with ENOTSUP.
fs.symlinkSync = (folder, link) => fs.cpSync(folder, link, { recursive: true });
require('node:module').syncBuiltinESMExports();
