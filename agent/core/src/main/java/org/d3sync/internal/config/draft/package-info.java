/** Writes a new node file. */
@NullMarked
package org.d3sync.internal.config.draft;

import org.jspecify.annotations.NullMarked;
