/** The command {@code riesz fit}: its options, its data, its report and its plot. */
@NullMarked
package dev.riesz.cli.internal.fit;

import org.jspecify.annotations.NullMarked;
