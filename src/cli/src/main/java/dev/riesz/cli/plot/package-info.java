/** Small plots as SVG or PNG, drawn without a display. */
@NullMarked
package dev.riesz.cli.plot;

import org.jspecify.annotations.NullMarked;
