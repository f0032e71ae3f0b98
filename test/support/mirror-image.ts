/** The box of each element in `<main>`, measured from the side at which lines start. */
async function boxesOf(page, { css, html, dir, script = '' }) {
	await page.goto('about:blank');
	await page.setContent(
		`<!doctype html><html dir="${dir}"><style>${css}</style><body class="${dir === 'rtl' ? 'rtl' : ''}"><main>${html}</main>`,
	);
	if (script) await page.addScriptTag({ content: script });
	return page.evaluate(async () => {
		await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
		for (const animation of document.getAnimations()) animation.cancel();
		const { clientWidth, dir: direction } = document.documentElement;
		return [...document.querySelectorAll('main *')].map((element) => {
			const { left, right, top, width, height } = element.getBoundingClientRect();
			const start = width + height === 0 ? 0 : direction === 'rtl' ? clientWidth - right : left;
			return { name: `${element.localName}.${element.getAttribute('class') ?? ''}`, box: [start, top, width, height] };
		});
	});
}

/** The elements whose box under the twin and dir="rtl" is not the mirror image of their box under the sheet. */
export async function notMirrored(page, { css, twin, ...content }) {
	const ltr = await boxesOf(page, { ...content, css, dir: 'ltr' });
	const rtl = await boxesOf(page, { ...content, css: twin, dir: 'rtl' });
	if (ltr.length === 0 || ltr.length !== rtl.length) throw new Error(`${ltr.length} elements against ${rtl.length}.`);
	return ltr.flatMap(({ name, box }, index) =>
		box.some((size, at) => Math.abs(size - rtl[index].box[at]) > 1.01) ? `${name} ${box} / ${rtl[index].box}` : [],
	);
}
