/** Numbered records that outlive a power cut. It knows nothing of what they hold. */
@NullMarked
package org.d3sync.internal.store;

import org.jspecify.annotations.NullMarked;
