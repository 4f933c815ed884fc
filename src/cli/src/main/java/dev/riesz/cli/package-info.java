/**
 * The entry point of the command line. Each command is in a package of its own under {@code
 * internal}, and leaves the numerics to the library.
 */
@NullMarked
package dev.riesz.cli;

import org.jspecify.annotations.NullMarked;
