/** JMH benchmarks of Riesz beside its peers. */
@NullMarked
package dev.riesz.benchmarks;

import org.jspecify.annotations.NullMarked;
