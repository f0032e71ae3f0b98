// Speaks version 3 of the SFTP protocol through the system's `ssh`. The `sftp` program would take names as lines of
// commands, with quoting and globs, and the libraries that speak the protocol bring an SSH of their own. Here a name is
// only ever a field of a packet.
import { spawn } from 'node:child_process';
import { UserError } from '../../api/tasks.ts';
import { cannot, type Entry, entryOf, type Server } from './server.ts';

/** The numbers of draft-ietf-secsh-filexfer-02. */
// prettier-ignore
const TYPE = {
	init: 1, open: 3, close: 4, read: 5, write: 6, lstat: 7, setstat: 9, fsetstat: 10, opendir: 11, readdir: 12,
	remove: 13, mkdir: 14, rmdir: 15, realpath: 16, stat: 17, rename: 18, status: 101, extended: 200,
};
const STATUS = { ok: 0, end: 1, missing: 2 };
const HAS = { size: 1, owner: 2, mode: 4, times: 8, more: 0x80000000 };
const [FOR_READING, FOR_WRITING] = [1, 2 | 8 | 16];
const POSIX_RENAME = 'posix-rename@openssh.com';

/** Every server takes this much in one packet. */
const CHUNK = 32_768;
const CHUNKS_AT_ONCE = 32;
const LARGEST_PACKET = 2 ** 20;

type Field = number | bigint | string | Uint8Array;

function encode(field: Field): Buffer {
	if (typeof field === 'string') return encode(Buffer.from(field));
	if (typeof field === 'object') return Buffer.concat([encode(field.length), field]);
	const bytes = Buffer.alloc(8);
	bytes.writeBigUInt64BE(BigInt(field));
	return typeof field === 'number' ? bytes.subarray(4) : bytes;
}

function readerOf(packet: Buffer) {
	let at = 0;
	const take = (length: number): Buffer => packet.subarray(at, (at += length));
	const number = (): number => take(4).readUInt32BE();
	const bytes = (): Buffer => take(number());
	function entry(name: string): Entry {
		const has = number();
		const size = has & HAS.size ? Number(take(8).readBigUInt64BE()) : 0;
		if (has & HAS.owner) take(8);
		const mode = has & HAS.mode ? number() : 0;
		const time = has & HAS.times ? take(8).readUInt32BE(4) : 0;
		for (let left = has & HAS.more ? 2 * number() : 0; left > 0; left--) bytes();
		return entryOf(name, mode, size, time);
	}
	return { number, bytes, entry, text: (): string => bytes().toString() };
}

type Reader = ReturnType<typeof readerOf>;

export interface Login {
	host: string;
	user?: string;
	port?: string;
}

/** What is given here wins over the user's SSH config. */
function sshArguments({ host, user, port }: Login, canAsk: boolean): string[] {
	const options = [
		`StrictHostKeyChecking=${canAsk ? 'ask' : 'yes'}`,
		'NoHostAuthenticationForLocalhost=no',
		...['ForwardAgent', 'ForwardX11', 'PermitLocalCommand', 'RequestTTY'].map((name) => `${name}=no`),
		'ClearAllForwardings=yes',
		'RemoteCommand=none',
		'ServerAliveInterval=10',
		...(canAsk ? [] : ['BatchMode=yes']),
	];
	const login = [...(user ? ['-l', user] : []), ...(port ? ['-p', port] : [])];
	return [...options.flatMap((option) => ['-o', option]), ...login, '-s', '--', host, 'sftp'];
}

function connectionError({ host }: Login, said: string): UserError {
	const lines = said.split(/\r?\n/).filter((line) => /\w/.test(line));
	const hint = /host key/i.test(said)
		? `Log in once with "ssh ${host}" or "sftp ${host}", and check the fingerprint that it shows. In CI, add the host to ~/.ssh/known_hosts.`
		: `Check that "sftp ${host}" works, with a key or an agent.`;
	return new UserError({ message: `The connection to ${host} has ended. ${lines.slice(-3).join(' ')}`.trim(), hint });
}

/** Sends requests, and gives each its reply. The first request is the greeting. */
function openChannel(login: Login, env: NodeJS.ProcessEnv, canAsk: boolean) {
	const ssh = spawn('ssh', sshArguments(login, canAsk), { env });
	const waiting = new Map<number, [(reply: Buffer) => void, (error: Error) => void]>();
	let [lastId, received, said] = [-1, Buffer.alloc(0), ''];
	let failure: UserError | undefined;
	function end(error: UserError): void {
		failure ??= error;
		ssh.kill();
		for (const [, reject] of waiting.values()) reject(failure);
		waiting.clear();
	}
	ssh.on('error', () => end(new UserError({ message: 'There is no "ssh" on the PATH.', hint: 'Install OpenSSH.' })));
	ssh.on('close', () => end(connectionError(login, said)));
	// A broken pipe is told by `close`.
	ssh.stdin.on('error', () => undefined);
	ssh.stderr.on('data', (text: Buffer) => (said += text.toString()));
	ssh.stdout.on('data', (bytes: Buffer) => {
		received = Buffer.concat([received, bytes]);
		for (let length; received.length >= 9 && (length = received.readUInt32BE()) >= 0;) {
			if (length < 5 || length > LARGEST_PACKET)
				return end(
					connectionError(
						login,
						"The server answers with text and not with SFTP. Its shell's start-up files may print something.",
					),
				);
			if (received.length < 4 + length) return;
			const reply = received.subarray(4, 4 + length);
			received = received.subarray(4 + length);
			// The answer to the greeting has the version in place of an id.
			const id = waiting.has(0) ? 0 : reply.readUInt32BE(1);
			waiting.get(id)?.[0](reply);
			waiting.delete(id);
		}
	});
	const send = (type: number, fields: Field[]): Promise<Buffer> =>
		new Promise((resolve, reject) => {
			if (failure) return reject(failure);
			waiting.set(++lastId, [resolve, reject]);
			// Requests that are made together leave in one write, so that a cut lets all or none of them through.
			ssh.stdin.cork();
			ssh.stdin.write(encode(Buffer.concat([Buffer.from([type]), ...[lastId || 3, ...fields].map(encode)])));
			process.nextTick(() => ssh.stdin.uncork());
		});
	return {
		send,
		close: () => end(connectionError(login, '')),
		isClosed: () => Boolean(failure),
	};
}

export async function sftpServer(login: Login, env: NodeJS.ProcessEnv, canAsk: boolean): Promise<Server> {
	const channel = openChannel(login, env, canAsk);
	const canReplace = (await channel.send(TYPE.init, [])).includes(POSIX_RENAME);

	/** Gives nothing for a plain "done", or for the status that is `expected`. Any other status is an error. */
	async function ask(action: string, file: string, [type = 0, ...fields]: Field[], expected = STATUS.ok) {
		const reply = await channel.send(Number(type), fields);
		const reader = readerOf(reply.subarray(5));
		if (reply[0] !== TYPE.status) return reader;
		const status = reader.number();
		if (status === STATUS.ok || status === expected) return undefined;
		throw cannot(action, file, `the server says "${reader.text()}"`);
	}
	const done = async (...request: Parameters<typeof ask>): Promise<void> => void (await ask(...request));

	async function withHandle<Value>(
		action: string,
		file: string,
		opening: Field[],
		work: (handle: Buffer) => Promise<Value>,
	) {
		const handle = ((await ask(action, file, opening)) as Reader).bytes();
		// A full disk may show only when the file is closed.
		return work(handle).finally(() => done(action, file, [TYPE.close, handle]));
	}

	/** A server may give less than it was asked for. */
	async function readAt(file: string, handle: Buffer, at: number, length: number): Promise<Buffer> {
		const part = (await ask('read', file, [TYPE.read, handle, BigInt(at), length], STATUS.end))?.bytes();
		if (!part?.length || part.length >= length) return part ?? Buffer.alloc(0);
		return Buffer.concat([part, await readAt(file, handle, at + part.length, length - part.length)]);
	}

	const offsets = (from: number, size: number): number[] =>
		Array.from(
			{ length: Math.min(CHUNKS_AT_ONCE, Math.ceil((size - from) / CHUNK)) },
			(_, index) => from + index * CHUNK,
		);

	/** Some hosts set modes themselves, and refuse ours. */
	const setMode = (type: number, what: Field, mode: number): Promise<unknown> =>
		channel.send(type, [what, HAS.mode, mode]);

	const server: Server = {
		stat: async (file, followsLink) =>
			(await ask('look at', file, [followsLink ? TYPE.stat : TYPE.lstat, file], STATUS.missing))?.entry(''),
		list: (folder) =>
			withHandle('list', folder, [TYPE.opendir, folder], async (handle) => {
				const entries: Entry[] = [];
				for (let reader; (reader = await ask('list', folder, [TYPE.readdir, handle], STATUS.end));)
					for (let left = reader.number(); left > 0; left--) {
						const [name] = [reader.text(), reader.text()];
						entries.push(reader.entry(name));
					}
				return entries.filter(({ name }) => name !== '.' && name !== '..');
			}),
		async realPath(file) {
			const reader = (await ask('find', file, [TYPE.realpath, file])) as Reader;
			reader.number();
			return reader.text();
		},
		read: (file, expectedSize = 0) =>
			withHandle('read', file, [TYPE.open, file, FOR_READING, 0], async (handle) => {
				const parts: Buffer[] = [];
				while (parts.every(({ length }) => length === CHUNK)) {
					const from = parts.length * CHUNK;
					const wanted = offsets(from, Math.max(from, expectedSize) + 1);
					parts.push(...(await Promise.all(wanted.map((at) => readAt(file, handle, at, CHUNK)))));
				}
				return Buffer.concat(parts);
			}),
		write: (file, bytes, mode) =>
			withHandle('write', file, [TYPE.open, file, FOR_WRITING, 0], async (handle) => {
				const writeAt = (at: number): Promise<void> =>
					done('write', file, [TYPE.write, handle, BigInt(at), bytes.subarray(at, at + CHUNK)]);
				for (let from = 0; from < bytes.length; from += CHUNK * CHUNKS_AT_ONCE)
					await Promise.all(offsets(from, bytes.length).map(writeAt));
				if (mode) await setMode(TYPE.fsetstat, handle, mode);
			}),
		async makeFolder(folder, mode) {
			await done('write', folder, [TYPE.mkdir, folder, HAS.mode, mode]);
			// The server's umask has applied.
			await setMode(TYPE.setstat, folder, mode);
		},
		rename: (from, to) => done('move', from, [TYPE.rename, from, to]),
		async replace(from, to) {
			if (canReplace) return done('write', to, [TYPE.extended, POSIX_RENAME, from, to]);
			await Promise.all([done('write', to, [TYPE.remove, to], STATUS.missing), server.rename(from, to)]);
		},
		removeFile: (file) => done('remove', file, [TYPE.remove, file]),
		removeFolder: (folder) => done('remove', folder, [TYPE.rmdir, folder]),
		close: channel.close,
		get isClosed() {
			return channel.isClosed();
		},
	};
	return server;
}
