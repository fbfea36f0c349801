package org.d3sync.internal.schema;

import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.node.Overrides;

/**
 * What a gateway cannot know of a node by itself, and what seldom changes.
 *
 * @param keys the fingerprints, with spaces between them
 * @param changes as {@link Info#changes}
 */
public record Traits(
    String version, boolean control, boolean modified, String keys, String changes) {
  public static Traits of(NodeConfig config, Overrides overrides) {
    String changes = SharedSettings.describe(config.steering().changes());
    return new Traits(
        Version.current(),
        config.steering().isAllowed(),
        overrides.network() != null || !changes.isEmpty(),
        String.join(" ", config.keyFingerprints()),
        changes);
  }
}
