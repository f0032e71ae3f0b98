/**
 * Shows changes to the header in the Customizer's preview as they are typed.
 */

function preview( id, show ) {
	window.wp.customize( id, ( setting ) => setting.bind( show ) );
}

function previewText( id, selector ) {
	preview( id, ( text ) => {
		document.querySelectorAll( selector ).forEach( ( element ) => {
			element.textContent = text;
		} );
	} );
}

previewText( 'blogname', '.site-title a, .site-info-name' );
previewText( 'blogdescription', '.site-description' );

preview( 'header_textcolor', ( color ) => {
	const isHidden = color === 'blank';
	document.body.classList.toggle( 'has-hidden-header-text', isHidden );
	document.documentElement.style.setProperty(
		'--header-text-color',
		// WordPress stores the color without its "#", and sends it either way.
		color && ! isHidden ? color.replace( /^#?/, '#' ) : 'initial'
	);
} );

// As a module, it keeps its names out of the page's global scope.
export {};
