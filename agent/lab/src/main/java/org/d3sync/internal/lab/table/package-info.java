/** Tables in text files: reading them as people save them, and writing them as CSV. */
@NullMarked
package org.d3sync.internal.lab.table;

import org.jspecify.annotations.NullMarked;
