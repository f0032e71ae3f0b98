import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { UserError } from '../disk/diagnostic.ts';
import { parsePhp } from '../parsers/php/parse.ts';
import { componentClass } from './component-class.ts';
import { appendToList, findComponentList } from './component-list.ts';
import { componentName } from './component-name.ts';
import { asBytes, type Edits, readBytes, writeAll } from './edits.ts';

interface AddedComponent {
	file: string;
	/** The file that lists the components. */
	list: string;
}

/** PHP and two of the three common file systems ignore case, so `amp` is taken once `AMP` is. */
function refuseIfTaken(folder: string, name: string): void {
	const taken = readdirSync(folder).find((entry) => entry.toLowerCase() === name.toLowerCase());
	if (!taken) return;
	throw new UserError({
		file: path.join(folder, taken),
		message: `The component ${taken} already exists, so nothing was written.`,
		hint: 'Choose another name, or delete that folder first.',
	});
}

/** Writes the component that `--name` asks for and adds it to the theme's list: both, or neither. */
export function addComponent(project: Project): AddedComponent {
	const { flags, paths } = project;
	const name = componentName(flags.name);
	const inc = path.join(paths.theme, 'inc');
	const [file, list] = [path.join(inc, name, 'Component.php'), path.join(inc, 'Theme.php')];
	if (!existsSync(list)) {
		throw new UserError({
			file: list,
			message: 'This theme has no inc/Theme.php to register a component in.',
			hint: 'Components belong to themes that grew from the starter or from WP Rig.',
		});
	}
	refuseIfTaken(inc, name);

	const text = readBytes(list);
	const components = findComponentList(parsePhp(project, list, text), list);
	const { namespace } = components;
	const packageName = /@package[ \t]+([\w\\-]+)/.exec(text)?.[1] ?? namespace;
	const className = `${name}\\Component`;
	const isListed = components.classes.some((listed) => listed.toLowerCase() === className.toLowerCase());

	const code = componentClass({ name, namespace, packageName, tags: flags.tags });
	const edits: Edits = new Map([[file, asBytes(code)]]);
	if (!isListed) edits.set(list, asBytes(appendToList(text, components, `new ${className}()`)));
	writeAll(paths.state, edits);
	return { file, list };
}
