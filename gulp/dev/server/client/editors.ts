// The block editor, the Site Editor and the Customizer.
import { isAddressOf } from './styles.ts';

/** A sheet of add_editor_style(). WordPress hands its text to the editor, which scopes it and prints it in each frame. */
interface EditorStyle {
	css?: string;
	baseURL?: string;
}

type Store = Partial<Record<string, (settings?: object) => { styles?: EditorStyle[] } | undefined>> | undefined;

declare const window: {
	wp?: {
		data?: { select(name: string): Store; dispatch(name: string): Store; subscribe(listener: () => void): void };
		customize?: { previewer?: { refresh(): void } };
	};
};

/** Which of them the frames follow depends on the editor and on WordPress's version. */
const STORES = [
	['core/edit-site', 'getSettings', 'updateSettings'],
	['core/editor', 'getEditorSettings', 'updateEditorSettings'],
	['core/block-editor', 'getSettings', 'updateSettings'],
] as const;

const latest = new Map<string, string>();
const requests = new Map<string, Promise<string>>();

const stylesIn = ([name, getter]: (typeof STORES)[number]): EditorStyle[] =>
	window.wp?.data?.select(name)?.[getter]?.()?.styles ?? [];

function applyLatest(): void {
	for (const store of STORES) {
		const styles = stylesIn(store);
		const cssOf = ({ baseURL = '', css }: EditorStyle): string | undefined => latest.get(baseURL) ?? css;
		if (styles.every((style) => style.css === cssOf(style))) continue;
		const [name, , setter] = store;
		window.wp?.data?.dispatch(name)?.[setter]?.({ styles: styles.map((style) => ({ ...style, css: cssOf(style) })) });
	}
}

async function fetchStyle(address: string): Promise<void> {
	const request = fetch(address, { cache: 'no-store' }).then((reply) => (reply.ok ? reply.text() : ''));
	requests.set(address, request);
	const css = await request;
	if (requests.get(address) !== request) return;
	// An editor goes back to the settings that it was opened with whenever it turns to another post or template.
	if (latest.size === 0) window.wp?.data?.subscribe(applyLatest);
	latest.set(address, css);
	applyLatest();
}

export function swapEditorStyles(files: string[]): void {
	const addresses = new Set(STORES.flatMap(stylesIn).flatMap(({ baseURL }) => baseURL ?? []));
	for (const address of addresses) if (files.some((file) => isAddressOf(file, address))) void fetchStyle(address);
}

/** The Customizer sends its unsaved settings along, so its preview can be loaded again. */
export const refreshPreview = (): void => window.wp?.customize?.previewer?.refresh();
