// Turns a WordPress export into the rows of a new site's tables. WordPress's importer adds to a site, so it gives terms
// new ids, and drops the post types of code that is not loaded. Here the site is empty, and each id can stay: a block
// that names a menu, a pattern or a category by its id still finds it.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Progress } from '../../engine/progress.ts';
import { childrenOf, type Element, readExport, textIn } from './export-file.ts';
import { UploadList } from './uploads.ts';

export interface Exported {
	/** The address of the site that it came from. */
	home: string;
	posts: number;
	/** The themes that it has Site Editor work or Additional CSS for. */
	themes: string[];
	uploads: UploadList;
}

interface Term {
	id: number;
	taxonomy: string;
	slug: string;
	name: string;
	parent?: string;
	element?: Element;
	posts: number[];
}

type Write = (table: string, row: Record<string, string | number>) => void;

const ADMIN = 1;
const NO_DATE = '0000-00-00 00:00:00';

const wordIn = (element: Element, ...names: string[]): string => textIn(element, ...names).trim();

function numberIn(element: Element, name: string): number {
	const number = Number(wordIn(element, name));
	return Number.isSafeInteger(number) ? number : 0;
}

/** Gives out each id once. */
class Ids {
	readonly #taken = new Set<number>();
	#highest = 0;

	isFree = (id: number): boolean => id > 0 && !this.#taken.has(id);

	take(wanted: number): number {
		const id = this.isFree(wanted) ? wanted : this.#highest + 1;
		this.#taken.add(id);
		this.#highest = Math.max(this.#highest, id);
		return id;
	}
}

class Rows {
	readonly uploads: UploadList;
	readonly channel = new Map<string, string>();
	readonly themes = new Set<string>();
	/** The type, slug and first term of each post, by its id. */
	readonly posts = new Map<number, string>();
	readonly #write: Write;
	readonly #ids = { posts: new Ids(), terms: new Ids(), comments: new Ids(), users: new Ids() };
	readonly #userByLogin = new Map([['admin', this.#ids.users.take(ADMIN)]]);
	readonly #userByOldId = new Map<number, number>();
	readonly #terms = new Map<string, Term>();
	readonly #sticky: number[] = [];
	/** Posts with no id or a taken one, as in files made by hand. They get theirs when all others have. */
	readonly #waiting: Element[] = [];

	constructor(file: string, write: Write) {
		this.uploads = new UploadList(file);
		this.#write = write;
	}

	add(element: Element): void {
		const { name } = element;
		if (name === 'item') this.#addItem(element);
		else if (name === 'wp:author') this.#addAuthor(element);
		else if (/^wp:(category|tag|term)$/.test(name)) this.#addTerm(element);
		else this.channel.set(name, element.text.trim());
	}

	#addMeta(table: string, id: number, element: Element): void {
		for (const meta of childrenOf(element, `wp:${table}meta`)) {
			const [meta_key, meta_value] = [wordIn(meta, 'wp:meta_key'), textIn(meta, 'wp:meta_value')];
			if (/^(_edit_lock|_edit_last|_wp_attached_file|_themewright_.*)$/.test(meta_key)) continue;
			this.uploads.addMentioned(meta_value);
			this.#write(`${table}meta`, { [`${table}_id`]: id, meta_key, meta_value });
		}
	}

	#addAuthor(element: Element): void {
		const field = (name: string): string => wordIn(element, `wp:author_${name}`);
		const [login, oldId] = [field('login'), numberIn(element, 'wp:author_id')];
		const known = this.#userByLogin.get(login);
		const ID = known ?? this.#ids.users.take(oldId);
		this.#userByLogin.set(login, ID);
		if (oldId) this.#userByOldId.set(oldId, ID);
		if (known) return;
		this.#write('users', {
			ID,
			user_login: login,
			user_nicename: login.toLowerCase().replace(/\W+/g, '-'),
			user_email: field('email'),
			user_registered: new Date().toISOString().slice(0, 19).replace('T', ' '),
			display_name: field('display_name') || login,
		});
		const meta = { first_name: field('first_name'), last_name: field('last_name'), nickname: login };
		for (const [meta_key, meta_value] of Object.entries({ ...meta, wp_capabilities: 'a:1:{s:6:"author";b:1;}' }))
			this.#write('usermeta', { user_id: ID, meta_key, meta_value });
	}

	#term(taxonomy: string, slug: string, name: string): Term {
		const key = `${taxonomy} ${slug}`;
		if (!this.#terms.has(key)) this.#terms.set(key, { id: 0, taxonomy, slug, name, posts: [] });
		return this.#terms.get(key) as Term;
	}

	#addTerm(element: Element): void {
		const usual = element.name === 'wp:tag' ? 'post_tag' : 'category';
		const term = this.#term(
			wordIn(element, 'wp:term_taxonomy') || usual,
			wordIn(element, 'wp:category_nicename', 'wp:tag_slug', 'wp:term_slug'),
			wordIn(element, 'wp:cat_name', 'wp:tag_name', 'wp:term_name'),
		);
		const id = numberIn(element, 'wp:term_id');
		if (!term.id && this.#ids.terms.isFree(id)) term.id = this.#ids.terms.take(id);
		term.parent ||= wordIn(element, 'wp:category_parent', 'wp:term_parent');
		term.element ??= element;
	}

	#addItem(item: Element): void {
		const id = numberIn(item, 'wp:post_id');
		const isRepeat = this.posts.get(id) === identityOf(item);
		if (isRepeat || wordIn(item, 'wp:status') === 'auto-draft') return;
		if (this.#ids.posts.isFree(id)) this.#addPost(item, this.#ids.posts.take(id));
		else this.#waiting.push(item);
	}

	#addPost(item: Element, ID: number): void {
		const field = (name: string): string => wordIn(item, `wp:${name}`);
		const [date, gmt] = [field('post_date') || NO_DATE, field('post_date_gmt') || NO_DATE];
		const post = {
			ID,
			post_author: this.#userByLogin.get(wordIn(item, 'dc:creator')) ?? ADMIN,
			post_date: date,
			post_date_gmt: gmt,
			post_modified: field('post_modified') || date,
			post_modified_gmt: field('post_modified_gmt') || gmt,
			post_title: textIn(item, 'title'),
			post_content: textIn(item, 'content:encoded'),
			post_excerpt: textIn(item, 'excerpt:encoded'),
			post_status: field('status') || 'draft',
			post_type: field('post_type') || 'post',
			post_name: field('post_name'),
			post_password: field('post_password'),
			post_parent: numberIn(item, 'wp:post_parent'),
			menu_order: numberIn(item, 'wp:menu_order'),
			comment_status: field('comment_status') || 'closed',
			ping_status: field('ping_status') || 'closed',
			guid: wordIn(item, 'guid'),
		};
		this.#write('posts', { ...post, to_ping: '', pinged: '', post_content_filtered: '' });
		this.posts.set(ID, identityOf(item));
		this.uploads.addMentioned(post.post_content);
		this.#addMeta('post', ID, item);
		this.#addComments(ID, item);
		if (field('is_sticky') === '1') this.#sticky.push(ID);
		if (post.post_type === 'custom_css') this.themes.add(post.post_title.trim());
		if (post.post_type === 'attachment')
			this.#write('postmeta', {
				post_id: ID,
				meta_key: '_wp_attached_file',
				meta_value: this.uploads.addAttachment(item),
			});
		for (const { attributes, text } of childrenOf(item, 'category')) {
			const { domain, nicename } = attributes;
			if (domain && nicename) this.#term(domain === 'tag' ? 'post_tag' : domain, nicename, text.trim()).posts.push(ID);
			if (domain === 'wp_theme') this.themes.add(text.trim());
		}
	}

	#addComments(post: number, item: Element): void {
		const comments = childrenOf(item, 'wp:comment');
		const oldIds = comments.map((comment) => numberIn(comment, 'wp:comment_id'));
		const ids = oldIds.map((id) => this.#ids.comments.take(id));
		const idOf = new Map(oldIds.map((id, index) => [id || -1, ids[index]]));
		for (const [index, comment] of comments.entries()) {
			const field = (name: string): string => wordIn(comment, `wp:comment_${name}`);
			const texts = ['author', 'author_email', 'author_url', 'date', 'date_gmt', 'content', 'approved'];
			this.#write('comments', {
				...Object.fromEntries(texts.map((name) => [`comment_${name}`, field(name)])),
				comment_ID: ids[index] ?? 0,
				comment_post_ID: post,
				comment_type: field('type') || 'comment',
				comment_parent: idOf.get(Number(field('parent'))) ?? 0,
				user_id: this.#userByOldId.get(Number(field('user_id'))) ?? 0,
			});
			this.#addMeta('comment', ids[index] ?? 0, comment);
		}
	}

	#addWaiting(): void {
		const newIds = new Map<string, string>();
		const waiting = this.#waiting.map((item) => [item, this.#ids.posts.take(0)] as const);
		for (const [item, id] of waiting) newIds.set(wordIn(item, 'wp:post_id'), String(id));
		for (const [item, id] of waiting) {
			// A menu that repeats the ids of another keeps its own shape.
			const meta = childrenOf(item, 'wp:postmeta').find(
				(one) => wordIn(one, 'wp:meta_key') === '_menu_item_menu_item_parent',
			);
			for (const parent of meta ? childrenOf(meta, 'wp:meta_value') : [])
				if (Number(parent.text)) parent.text = newIds.get(parent.text.trim()) ?? parent.text;
			this.#addPost(item, id);
		}
	}

	finish(): void {
		this.#addWaiting();
		const terms = this.#terms;
		const fallback =
			[...terms.values()].find(({ id, taxonomy }) => id === 1 && taxonomy === 'category') ??
			this.#term('category', 'uncategorized', 'Uncategorized');
		for (const term of terms.values()) term.id ||= this.#ids.terms.take(0);
		for (const { id, taxonomy, slug, name, parent, element, posts } of terms.values()) {
			this.#write('terms', { term_id: id, name, slug });
			this.#write('term_taxonomy', {
				term_taxonomy_id: id,
				term_id: id,
				taxonomy,
				description: element
					? textIn(element, 'wp:category_description', 'wp:tag_description', 'wp:term_description')
					: '',
				parent: (parent && terms.get(`${taxonomy} ${parent}`)?.id) || 0,
			});
			if (element) this.#addMeta('term', id, element);
			for (const object_id of posts) this.#write('term_relationships', { object_id, term_taxonomy_id: id });
		}
		// WordPress stores these two escaped.
		const escaped = (name: string): string =>
			(this.channel.get(name) ?? '').replace(/&(?!#?\w+;)/g, '&amp;').replace(/</g, '&lt;');
		const options = {
			blogname: escaped('title'),
			blogdescription: escaped('description'),
			default_category: fallback.id,
			wp_page_for_privacy_policy: 0,
			sticky_posts: `a:${this.#sticky.length}:{${this.#sticky.map((id, index) => `i:${index};i:${id};`).join('')}}`,
		};
		for (const [option_name, option_value] of Object.entries(options))
			this.#write('options', { option_name, option_value });
	}
}

const identityOf = (item: Element): string =>
	JSON.stringify([wordIn(item, 'wp:post_type'), wordIn(item, 'wp:post_name'), wordIn(item, 'category')]);

/** Writes the rows to a file, one `[table, row]` to a line, for php/import.php. */
export async function writeRows(file: string, target: string, progress: Progress): Promise<Exported> {
	const output = openSync(target, 'w');
	const rows = new Rows(file, (table, row) => writeFileSync(output, `${JSON.stringify([table, row])}\n`));
	try {
		await readExport(file, progress, (element) => rows.add(element));
		rows.finish();
	} finally {
		closeSync(output);
	}
	const { channel, posts, themes, uploads } = rows;
	const home = (channel.get('wp:base_blog_url') || channel.get('link') || '').replace(/\/+$/, '');
	return { home, posts: posts.size, themes: [...themes], uploads };
}
