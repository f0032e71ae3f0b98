/**
 * Opens and closes the primary menu and its submenus.
 *
 * The buttons come from inc/Accessibility, and _navigation.css hides the list
 * that follows a button with aria-expanded="false". Events are delegated, so a
 * menu that the Customizer has redrawn goes on working.
 */

const TOGGLE = '.main-navigation [aria-expanded]';
const OPEN = '.main-navigation [aria-expanded="true"]';
const EDGE_GAP = 8;

// Until this is set, the sheet unfolds the lists by itself.
document.documentElement.classList.add( 'has-menu-script' );

// A click on a button that the mouse has just opened must not shut it again.
let openedByHover = null;

const listOf = ( toggle ) => toggle.nextElementSibling;

const isOpen = ( toggle ) => toggle.matches( OPEN );

// Only a dropdown closes by itself: folding a list that is part of the page
// would move the next item from under the visitor's finger.
function isDropdown( toggle ) {
	return window.getComputedStyle( listOf( toggle ) ).position === 'absolute';
}

function keepOnScreen( list ) {
	list.style.translate = '';
	const { left, right } = list.getBoundingClientRect();
	const room = document.documentElement.clientWidth - EDGE_GAP - right;
	const shift = Math.max( EDGE_GAP - left, Math.min( room, 0 ) );
	list.style.translate = `${ shift }px`;
}

function setOpen( toggle, open ) {
	openedByHover = null;
	toggle.setAttribute( 'aria-expanded', open );
	listOf( toggle ).style.translate = '';
	if ( open && isDropdown( toggle ) ) {
		closeDropdownsAwayFrom( toggle );
		keepOnScreen( listOf( toggle ) );
	}
}

function closeDropdownsAwayFrom( element ) {
	document.querySelectorAll( OPEN ).forEach( ( toggle ) => {
		if ( isDropdown( toggle ) && ! toggle.parentNode.contains( element ) ) {
			setOpen( toggle, false );
		}
	} );
}

document.addEventListener( 'click', ( { target } ) => {
	const toggle = target.closest( TOGGLE );
	if ( toggle ) {
		setOpen( toggle, toggle === openedByHover || ! isOpen( toggle ) );
	}
} );

[ 'focusin', 'pointerdown' ].forEach( ( type ) => {
	document.addEventListener( type, ( { target } ) => {
		closeDropdownsAwayFrom( target );
	} );
} );

document.addEventListener( 'pointerover', ( { target, pointerType } ) => {
	if ( pointerType !== 'mouse' ) {
		return;
	}
	const item = target.closest( '.main-navigation > ul > li' );
	if ( openedByHover && openedByHover.parentNode !== item ) {
		setOpen( openedByHover, false );
	}
	const toggle = item && item.querySelector( TOGGLE );
	if ( toggle && ! isOpen( toggle ) && isDropdown( toggle ) ) {
		setOpen( toggle, true );
		openedByHover = toggle;
	}
} );

document.addEventListener( 'keydown', ( { key, target } ) => {
	if ( key !== 'Escape' ) {
		return;
	}
	// The innermost open list around the focus, among those whose button shows.
	const toggle = Array.from( document.querySelectorAll( OPEN ) )
		.filter( ( open ) => open.offsetParent )
		.filter( ( open ) => open.parentNode.contains( target ) )
		.pop();
	if ( toggle ) {
		setOpen( toggle, false );
		toggle.focus();
	} else {
		closeDropdownsAwayFrom( target );
	}
} );

// As a module, it keeps its names out of the page's global scope.
export {};
