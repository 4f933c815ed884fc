/**
 * What {@code riesz fit} and {@code riesz solve} share: the options on equations, the call to a
 * solver or a search, and the wording of its outcome.
 */
@NullMarked
package dev.riesz.cli.internal.equations;

import org.jspecify.annotations.NullMarked;
