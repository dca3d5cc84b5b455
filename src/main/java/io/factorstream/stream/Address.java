package io.factorstream.stream;

import org.jspecify.annotations.Nullable;

/** Where a task's output goes, and under which key. Each task has one sink, which reads this. */
record Address(String topic, int partition, byte @Nullable [] key) {}
