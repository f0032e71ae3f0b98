// From `--to` and the config to a site: where it is, how to reach it, and whether it is one.
import path from 'node:path';
import { didYouMean } from '../../api/checks.ts';
import { type Project, UserError } from '../../api/tasks.ts';
import { localServer, type Server } from './server.ts';
import { type Login, sftpServer } from './sftp.ts';

export interface Target {
	name: string;
	/** As the config has it. */
	to: string;
	/** There is none for a folder of this machine. */
	login?: Login;
	folder: string;
	url?: URL;
	usesMaintenance: boolean;
}

export interface Site {
	server: Server;
	/** The absolute path of wp-content. */
	content: string;
	/** The folder where WordPress looks for .maintenance. There is none where the config switches that off. */
	wordpress?: string;
}

/** OpenSSH puts these in the user's ProxyCommand, which a shell runs. None can start an option either. */
const [USER, HOST] = [/^\w[\w.@+-]*$/, /^(\w[\w.-]*|[\da-f]*:[\da-f:.]+)$/i];

/** `user@host:folder`, as for scp, or an ssh:// address, which can have a port. Anything else is a folder of this machine. */
function parseTo(to: string, refuse: (reason: string) => never): Pick<Target, 'login' | 'folder'> | undefined {
	if (/^[a-z]:[\\/]/i.test(to) || !/^[^/\\]*:/.test(to)) return undefined;
	const pattern = to.includes('://')
		? /^(?:ssh|sftp):\/\/(?:([^/]*)@)?(\[.*?\]|[^:/]*)(?::(\d+))?(\/.*)$/s
		: /^(?:([^:/]*)@)?(\[.*?\]|[^:/]*)():(.+)$/s;
	const [, user, bracketed = '', port, folder = ''] = pattern.exec(to) ?? [];
	const host = bracketed.replace(/^\[(.*)\]$/, '$1');
	if (user?.includes(':') || /^[^/]*@[^/]*:/.test(folder)) refuse('has a password. Log in with a key or an agent');
	if (!HOST.test(host) || (user !== undefined && !USER.test(user)))
		refuse('is not a folder, "user@host:/path" or "ssh://user@host:port/path"');
	// SFTP starts in the account's home, and knows no "~".
	return { login: { host, user, port: port || undefined }, folder: folder.replace(/^\/?~(\/|$)/, './') };
}

export async function chooseTarget({ config, paths }: Project, asked: string | undefined): Promise<Target> {
	const names = Object.keys(config.deploy);
	const example =
		'Add one to config/config.json: "deploy": { "staging": { "to": "web@example.org:/srv/site/wp-content" } }';
	const name = names.find((one) => one === asked);
	if (name === undefined) {
		const close = asked && (await didYouMean(asked, names));
		throw new UserError({
			message: asked
				? `The config has no site "${asked}" under "deploy".`
				: 'deploy needs --to and the name of a site.',
			hint: close || (names.length > 0 ? `The sites are: ${names.join(', ')}.` : example),
		});
	}
	const refusing =
		(key: string) =>
		(reason: string): never => {
			throw new UserError({ setting: `deploy.${name}.${key}`, message: `deploy.${name}.${key} ${reason}.` });
		};
	const { to = refusing('to')('is missing'), url: address, maintenance = true } = config.deploy[name] ?? {};
	const url = address === undefined ? undefined : (URL.parse(address) ?? new URL('about:blank'));
	if (url && (!/^https?:$/.test(url.protocol) || url.username || url.password))
		refusing('url')('must be an address such as "https://example.org", with no login');
	if (to.includes('\0')) refusing('to')('has a character that no path can have');
	const where = parseTo(to, refusing('to')) ?? { folder: path.resolve(paths.root, to).replaceAll(path.sep, '/') };
	return { name, to, url, usesMaintenance: maintenance, ...where };
}

export const connect = ({ login }: Target, { env }: Project): Promise<Server> =>
	login ? sftpServer(login, { ...env }, Boolean(process.stdin.isTTY)) : Promise.resolve(localServer());

/** Where WordPress's own files may be, from the folder that holds wp-content. The others are Bedrock's and its kin's. */
const WORDPRESS_FOLDERS = ['.', 'wp', 'wordpress'];

/** `say` is told when WordPress itself is not to be seen. */
export async function findSite(server: Server, target: Target, say: (note: string) => void): Promise<Site> {
	const isAbsolute = /^([a-z]:)?\//i.test(target.folder);
	// Links are not followed, since WordPress lies beside the link.
	const content = path.posix
		.join(isAbsolute ? '' : await server.realPath('.'), target.folder, '.')
		.replace(/(.)\/$/, '$1');
	const above = path.posix.dirname(content);
	const has = (file: string): Promise<unknown> => server.stat(file, true).catch(() => undefined);
	const candidates = WORDPRESS_FOLDERS.map((name) => path.posix.join(above, name));
	const seen = await Promise.all(candidates.map((folder) => has(`${folder}/wp-includes/version.php`)));
	const wordpress = candidates.find((_, index) => seen[index]);
	const hasThemes = (await server.stat(`${content}/themes`, true))?.kind === 'folder';
	if (!hasThemes || !(wordpress || path.posix.basename(content) === 'wp-content' || content === '/')) {
		const isAbove = await has(`${content}/wp-content`);
		throw new UserError({
			setting: `deploy.${target.name}.to`,
			message: `${target.to} is not a site's wp-content: ${hasThemes ? 'there is no WordPress beside it' : 'it has no themes folder'}.`,
			hint: isAbove ? 'Add /wp-content to it.' : "Give the folder that holds the site's themes and plugins.",
		});
	}
	if (!target.usesMaintenance) return { server, content };
	if (!wordpress)
		say(`WordPress's own files are not beside ${content}, so its maintenance mode may not cover the swap.`);
	return { server, content, wordpress: wordpress ?? above };
}
