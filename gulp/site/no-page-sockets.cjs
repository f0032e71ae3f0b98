// Each of Playground's threads opens a WebSocket server that relays to any TCP address, and asks nobody who they are.
// Every thread loads this file first. A web page always sends its origin, and WebAssembly PHP never does.
const { Server } = require('node:http');

const { emit } = Server.prototype;
Server.prototype.emit = function (event, ...rest) {
	const [request, socket] = rest;
	if (event !== 'upgrade' || request.headers.origin === undefined) return emit.call(this, event, ...rest);
	socket.on('error', () => undefined).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
	return true;
};
