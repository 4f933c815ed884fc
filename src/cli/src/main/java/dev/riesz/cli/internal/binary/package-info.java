/** Excel workbooks and MATLAB files, read as the rows of a table or as a state-space model. */
@NullMarked
package dev.riesz.cli.internal.binary;

import org.jspecify.annotations.NullMarked;
