package org.d3sync.internal.mac.mesh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One node's way into a mesh, frame by frame. */
class MeshJoinTest implements Reporter {
  private static final int SLOTS = 60;
  private static final int ME = 9;
  private static final int POSITION = 20;

  private final List<EventKind> events = new ArrayList<>();
  private final Random random = new Random(1);
  private final TwoHopTable table = new TwoHopTable(SLOTS, this);
  private final ConflictSurvey survey = new ConflictSurvey(SLOTS, table);
  private MeshJoin join = listeningOn(1);

  @Override
  public void event(EventKind kind, int peerId) {
    events.add(kind);
  }

  @Override
  public void add(Counter counter, int amount) {}

  private MeshJoin listeningOn(int channels) {
    MacContext node = new MacContext(ME, new ChecksumLink(1, 32, this), random, this);
    return new MeshJoin(
        node, SLOTS, channels, new Placement(SLOTS, table, random), new ConflictTable(0));
  }

  private void pass(int frames) {
    IntStream.range(0, frames).forEach(frame -> join.onFrame(survey, false));
  }

  private void joinMesh() {
    join.claim();
    survey.survey(POSITION, 1);
    pass(3);
  }

  /** Returns the first move that the coin allows. */
  private int resolve() {
    return IntStream.range(0, 40)
        .map(frame -> join.resolve(survey, POSITION, 0))
        .filter(next -> next != MeshJoin.STAYS)
        .findFirst()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 8})
  void aNodeListensForAFrameOnEachChannelBeforeItTakesACell(int channels) {
    join = listeningOn(channels);

    assertThat(join.seek((long) channels * SLOTS - 1)).isEqualTo(MeshJoin.STAYS);
    assertThat(join.phase()).isEqualTo(Phase.LISTENING);
    assertThat(join.seek(2L * channels * SLOTS)).isBetween(0, SLOTS - 1);
    assertThat(join.phase()).isEqualTo(Phase.JOINING);
  }

  @Test
  void onceItHasFoundTheHopsOneFrameIsEnough() {
    join = listeningOn(8);
    join.onFirstHop(10);

    assertThat(join.seek(9 + SLOTS)).isEqualTo(MeshJoin.STAYS);
    assertThat(join.seek(10 + SLOTS)).isNotEqualTo(MeshJoin.STAYS);
  }

  @Test
  void itJoinsInTheThirdCalmFrameInARow() {
    join.claim();
    survey.survey(POSITION, 1);
    pass(2);
    survey.awaitsNaming = true;
    pass(1);
    survey.awaitsNaming = false;
    pass(2);
    survey.clashId = 3;
    pass(1);
    survey.clashId = NodeId.NONE;
    pass(2);
    assertThat(join.phase()).isEqualTo(Phase.JOINING);

    pass(1);

    assertThat(join.phase()).isEqualTo(Phase.JOINED);
    assertThat(events).containsExactly(EventKind.JOINED);
  }

  @Test
  void aNodeThatIsLeftAloneGivesUpItsWindow() {
    joinMesh();

    join.onFrame(survey, true);

    assertThat(join.phase()).isEqualTo(Phase.JOINING);
  }

  @Test
  void aClashMovesANodeForwardInsideItsWindowAndItStaysJoined() {
    joinMesh();
    survey.clashId = 3;
    survey.after = 10;

    assertThat(resolve()).isBetween(POSITION + 1, POSITION + 5);
    assertThat(join.phase()).isEqualTo(Phase.JOINED);
    assertThat(events).endsWith(EventKind.COLLISION);
  }

  @Test
  void aClashInAWindowOfOneCellMakesItJoinAfresh() {
    joinMesh();
    survey.clashId = 3;
    survey.after = 1;

    resolve();

    assertThat(join.phase()).isEqualTo(Phase.JOINING);
  }

  @Test
  void aNewcomerLeavesItsIdToANodeThatHasJoinedAndReturnsWhenThatIsGone() {
    MeshBeacon twin = new MeshBeacon();
    twin.joined = true;
    join.claim();

    join.onOwnId(twin, 5);
    join.weighStrangers(6, 1);
    assertThat(join.phase()).isEqualTo(Phase.DUPLICATE_ID);
    assertThat(join.seek(Long.MAX_VALUE)).isEqualTo(MeshJoin.STAYS);

    join.weighStrangers(1000, 1);
    assertThat(join.phase()).isEqualTo(Phase.LISTENING);
  }

  @Test
  void aJoinedNodeKeepsItsIdAgainstANewcomer() {
    joinMesh();

    join.onOwnId(new MeshBeacon(), 5);
    join.weighStrangers(6, 1);

    assertThat(join.phase()).isEqualTo(Phase.JOINED);
  }

  @Test
  void nothingOnTheAirEndsAPause() {
    join.pause();

    join.weighStrangers(1000, 1);

    assertThat(join.seek(Long.MAX_VALUE)).isEqualTo(MeshJoin.STAYS);
    assertThat(join.phase()).isEqualTo(Phase.PAUSED);
  }
}
