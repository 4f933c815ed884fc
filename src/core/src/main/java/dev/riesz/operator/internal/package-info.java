/** What the library's own operators show of their structure. Not API. */
@NullMarked
package dev.riesz.operator.internal;

import org.jspecify.annotations.NullMarked;
