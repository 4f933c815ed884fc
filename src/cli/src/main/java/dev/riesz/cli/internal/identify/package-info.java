/** The command {@code riesz identify}: its options, reports, plots and advice. */
@NullMarked
package dev.riesz.cli.internal.identify;

import org.jspecify.annotations.NullMarked;
