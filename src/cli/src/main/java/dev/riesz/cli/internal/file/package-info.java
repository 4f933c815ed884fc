/** Access to files, whatever they hold: checks before reading, and writing whole or not at all. */
@NullMarked
package dev.riesz.cli.internal.file;

import org.jspecify.annotations.NullMarked;
