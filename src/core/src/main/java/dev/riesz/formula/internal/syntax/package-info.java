/**
 * From text to syntax trees and back, and errors that point at their place. Nothing here knows what
 * a name means. Not API.
 */
@NullMarked
package dev.riesz.formula.internal.syntax;

import org.jspecify.annotations.NullMarked;
