/** Real Hilbert spaces: the interface, its optional capabilities, and ready-made spaces. */
@NullMarked
package dev.riesz.space;

import org.jspecify.annotations.NullMarked;
