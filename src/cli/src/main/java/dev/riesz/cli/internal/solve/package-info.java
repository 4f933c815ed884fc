/** The command {@code riesz solve}: its options, its report and its plot. */
@NullMarked
package dev.riesz.cli.internal.solve;

import org.jspecify.annotations.NullMarked;
