/** Interoperation with Apache Commons Math 3. */
@NullMarked
package dev.riesz.commons;

import org.jspecify.annotations.NullMarked;
