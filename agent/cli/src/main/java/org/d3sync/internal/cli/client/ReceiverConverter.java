package org.d3sync.internal.cli.client;

import org.d3sync.internal.cli.options.NodeIdConverter;
import org.d3sync.internal.link.NodeId;
import picocli.CommandLine.ITypeConverter;

/** Reads a node's ID, or the word for the nearest gateway. */
final class ReceiverConverter implements ITypeConverter<Integer> {
  @Override
  public Integer convert(String text) {
    return text.equalsIgnoreCase(NodeId.GATEWAY_WORD)
        ? NodeId.GATEWAY
        : new NodeIdConverter().convert(text);
  }
}
