/** The command {@code riesz reduce}: its options, reports and plots. */
@NullMarked
package dev.riesz.cli.internal.reduce;

import org.jspecify.annotations.NullMarked;
