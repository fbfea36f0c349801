package org.d3sync.internal.config.syntax;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What other programs call our keys and tables. These are suggested, never accepted. */
final class Aliases {
  /** Each line: our names, the likeliest first; then theirs, without separators. */
  private static final List<String> LINES =
      List.of(
          "spreading_factor = sf spreadfactor spreadingfactor",
          "coding_rate = cr codingrate coderate",
          "bandwidth_khz = bw bandwidth signalbandwidth",
          "frequency_mhz channel = freq frequency freqmhz frequencyhz rffrequency ch chan rfch channel channelnum",
          "power_dbm = power txpower txpowerdbm outputpower pwr palevel",
          "preamble = preamblelength preamblelen",
          "rate_kbps = datarate bitrate airrate airspeed airdatarate",
          "cs_pin spi_cs = cs nss csn ss chipselect nsspin csnpin",
          "irq_pin aux_pin = irq dio0 dio1 g0 int interrupt dio0pin dio1pin",
          "reset_pin = reset rst nrst nreset rstpin",
          "tx_enable_pin = txen txenpin",
          "rx_enable_pin = rxen rxenpin",
          "dio2_switch = dio2asrfswitch",
          "tcxo_volts tcxo = dio3tcxovoltage tcxovoltage",
          "spi_bus = spi spidev spidevice",
          "spi_hz = spispeed spifrequency maxspeedhz",
          "device spi_bus = port serial serialport uart tty dev device",
          "baud = baudrate",
          "board = module chip type hat preset",
          "antenna_gain_dbi = gain antennagain",
          "region = band country frequencyplan",
          "duty_cycle_percent = duty dutycycle",
          "url = host hostname server broker address addr port uri tls ssl",
          "username = user login",
          "prefix = topic root roottopic basetopic topicprefix",
          "ca_file = ca cacert cacerts cafile",
          "name = hostname nodename networkname longname",
          "id = nodeid address addr",
          "radio = lora",
          "mqtt = broker telemetry");

  private Aliases() {}

  /** Returns the one of the {@code known} names that the word stands for. */
  static Optional<String> meaning(String typed, List<String> known) {
    String word = typed.replaceAll("[-_]", "");
    return LINES.stream()
        .map(line -> line.split(" = ", -1))
        .filter(sides -> List.of(sides[1].split(" ", -1)).contains(word))
        .flatMap(sides -> Stream.of(sides[0].split(" ", -1)))
        .filter(known::contains)
        .findFirst();
  }
}
