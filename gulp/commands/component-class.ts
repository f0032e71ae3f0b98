interface ComponentClass {
	name: string;
	/** The theme's own, as its sources spell it. */
	namespace: string;
	/** For the `@package` tag. */
	packageName: string;
	tags: boolean;
}

const TEMPLATE_TAGS = `
	/**
	 * Lists the template tags, each as \`'name' => array( $this, 'method' )\`.
	 */
	public function template_tags(): array {
		return array();
	}
`;

/** The text of a new `inc/<Name>/Component.php`. */
export function componentClass({ name, namespace, packageName, tags }: ComponentClass): string {
	const interfaces = ['Component_Interface', ...(tags ? ['Templating_Component_Interface'] : [])];
	return `<?php
/**
 * The ${name} component.
 *
 * @package ${packageName}
 */

namespace ${namespace}\\${name};

${interfaces.map((used) => `use ${namespace}\\${used};`).join('\n')}

/**
 * ${name.replaceAll('_', ' ')}.
 */
class Component implements ${interfaces.join(', ')} {

	/**
	 * Names the component.
	 */
	public function get_slug(): string {
		return '${name.toLowerCase()}';
	}

	/**
	 * Adds the hooks. Name their callbacks \`action_*\` and \`filter_*\`.
	 */
	public function initialize(): void {
	}
${tags ? TEMPLATE_TAGS : ''}}
`;
}
