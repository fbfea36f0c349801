/** Collections that the timing thread may use, because they allocate only when they grow. */
@NullMarked
package org.d3sync.internal.table;

import org.jspecify.annotations.NullMarked;
