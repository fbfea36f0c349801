package org.d3sync.internal.schema;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Test;

class SchemaTest {
  /** As release 0.1.0 writes it, but for most counters. */
  private static final String STATE =
      """
      {"schema":1,"network":"lab","node":"pi-03","id":3,"phase":"joined","frame":57,"slots":60,\
      "slot_ns":10000000,"injected_loss_ratio":0.0,"gap_before":29,"gap_after":31,"settled":true,\
      "alarm":null,"edge_error_ns":12500,"lateness_ns":-80,\
      "airtime":{"total_ns":5,"last_hour_ns":4,"limit_per_hour_ns":null},\
      "neighbours":[{"id":7,"offset_slots":31,"loss_ratio":0.333,"silent_frames":1,"rssi_dbm":null}],\
      "counters":{"beacons_sent":39}}""";

  @Test
  void aStateOfTheFirstReleaseIsReadWhole() {
    State state = Schema.read(STATE, State.class);
    assertThat(state.neighbours().get(0).lossRatio()).isEqualTo(0.333);
    assertThat(state.count(Counter.BEACONS_SENT)).isEqualTo(39);
    assertThat(state.count(Counter.JOINS)).isZero();
    assertThat(Schema.write(state)).isEqualTo(STATE);
  }

  @Test
  void unknownKeysAreSkippedAtEveryDepth() {
    String newer = STATE.replace("\"id\":", "\"future\":{\"a\":[1,null]},\"id\":");
    assertThat(Schema.read(newer, State.class)).isEqualTo(Schema.read(STATE, State.class));
  }

  @Test
  void textIsMadeInert() {
    String text = STATE.replace("\"alarm\":null", "\"alarm\":\"a\\u001b[2J\\nb\"");
    assertThat(Schema.read(text, State.class).alarm()).isEqualTo("a [2J b");
  }

  @Test
  void anOptionalPartHasNoKeyWhileItIsNull() {
    assertThat(Schema.toTree(Response.OK).keySet())
        .containsExactly("schema", "network", "node", "transaction", "ok");
    Response refusal = Response.refusal("busy", "Wait");
    assertThat(Schema.read(Schema.write(refusal), Response.class)).isEqualTo(refusal);
  }

  @Test
  void aRequestIsReadAsItWasWritten() {
    assertThat(Request.parse("loss", Request.loss(0.25).write("t")))
        .isEqualTo(new Request("loss", "t", Map.of("loss_ratio", 0.25), null));
  }
}
