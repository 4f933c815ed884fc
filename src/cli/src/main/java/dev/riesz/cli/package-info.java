/** The command line: options, files and output. It holds no numerics. */
@NullMarked
package dev.riesz.cli;

import org.jspecify.annotations.NullMarked;
