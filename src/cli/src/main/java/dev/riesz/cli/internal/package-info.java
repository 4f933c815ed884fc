/**
 * Reads tables of measurements as people and instruments save them. What cannot be read for certain
 * is refused with an {@link IllegalArgumentException} that names the line, or noted in a warning.
 */
@NullMarked
package dev.riesz.cli.internal;

import org.jspecify.annotations.NullMarked;
