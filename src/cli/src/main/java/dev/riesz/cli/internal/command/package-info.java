/**
 * What all commands share: argument parsing, the choice of a file's reader, progress, and the forms
 * of a report.
 */
@NullMarked
package dev.riesz.cli.internal.command;

import org.jspecify.annotations.NullMarked;
