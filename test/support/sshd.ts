import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { userInfo } from 'node:os';
import path from 'node:path';
import { expect } from 'vitest';
import { freePort } from '../../gulp/site/port.ts';
import { eventually } from './dev.ts';
import { projectAt, scratchFolder, USER_ENV } from './project.ts';
import { onPath, SSHD } from './requires.ts';

/**
 * An OpenSSH server on loopback that allows only SFTP, and an `ssh` on the PATH of `env` that reads a config of its own.
 * The hosts are `site`; `full`, where no file may grow past 32 kB; and `stranger`, whose key is not known.
 * With CUT_AFTER in the environment, the first connection is cut after that many bytes.
 */
export async function startSshd() {
	const home = projectAt(scratchFolder());
	for (const key of ['host', 'site', 'full'])
		execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', home.path(key)]);
	const port = await freePort(0);
	const ssh = `"${onPath('ssh')}" -F "${home.path('ssh_config')}" "$@"`;
	home.write({
		authorized_keys: `command="internal-sftp" ${home.read('site.pub')}command="trap '' XFSZ; ulimit -f 32; exec /usr/lib/openssh/sftp-server" ${home.read('full.pub')}`,
		known_hosts: `ours ${home.read('host.pub')}`,
		sshd_config: `ListenAddress 127.0.0.1:${port}
			HostKey ${home.path('host')}
			AuthorizedKeysFile ${home.path('authorized_keys')}
			PidFile none
			StrictModes no
			UsePAM no
			PasswordAuthentication no
			Subsystem sftp internal-sftp`,
		ssh_config: `Host full
			IdentityFile ${home.path('full')}
			Host site stranger
			IdentityFile ${home.path('site')}
			Host site full
			HostKeyAlias ours
			Host *
			HostName 127.0.0.1
			Port ${port}
			User ${userInfo().username}
			IdentitiesOnly yes
			IdentityAgent none
			StrictHostKeyChecking no
			GlobalKnownHostsFile /dev/null
			UserKnownHostsFile ${home.path('known_hosts')}`,
		'bin/ssh': `#!/bin/bash
			if [ -n "$CUT_AFTER" ] && mkdir "${home.path('cut-')}$CUT_AFTER" 2>/dev/null; then exec ${ssh} < <(dd bs=1 count=$CUT_AFTER 2>/dev/null); fi
			exec ${ssh}\n`,
	});
	fs.chmodSync(home.path('bin/ssh'), 0o755);
	// As root, sshd wants the folder that Debian's service makes.
	if (process.getuid?.() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
	const sshd = spawn(SSHD, ['-D', '-e', '-f', home.path('sshd_config')]);
	let log = '';
	sshd.stderr.on('data', (text) => (log += text));
	await eventually(() => expect(log).toContain('Server listening'));
	return { env: { PATH: home.path('bin') + path.delimiter + USER_ENV.PATH }, stop: () => sshd.kill() };
}
