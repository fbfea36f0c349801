/** Finds and loads users' rules. */
@NullMarked
package org.d3sync.internal.config.plugin;

import org.jspecify.annotations.NullMarked;
