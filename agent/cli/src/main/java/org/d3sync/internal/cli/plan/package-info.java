/** {@code d3sync plan}. */
@NullMarked
package org.d3sync.internal.cli.plan;

import org.jspecify.annotations.NullMarked;
