/** Dense kernels on OpenBLAS. Put this module on the class path; it has no API of its own. */
@NullMarked
package dev.riesz.openblas;

import org.jspecify.annotations.NullMarked;
