/** Plots as self-contained SVG files. */
@NullMarked
package org.d3sync.internal.lab.plot;

import org.jspecify.annotations.NullMarked;
