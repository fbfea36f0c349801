/** Finds the settings for a list of sites, by calculation and then by simulation. */
@NullMarked
package org.d3sync.internal.lab.plan;

import org.jspecify.annotations.NullMarked;
