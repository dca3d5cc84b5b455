FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY .mvn .mvn
COPY pom.xml pom.xml
COPY schemas schemas
COPY src/main src/main
RUN mvn -B -q -Dquick -Dmaven.test.skip package

FROM eclipse-temurin:17-jre-jammy
# curl serves the health check below and the chart's test.
RUN apt-get update \
 && apt-get install -y --no-install-recommends curl \
 && rm -rf /var/lib/apt/lists/* \
 && groupadd --gid 10001 factorstream \
 && useradd --uid 10001 --gid 10001 --no-create-home --shell /usr/sbin/nologin factorstream \
 && install -d -o 10001 -g 0 -m 0770 /var/lib/factorstream
COPY --from=build /build/target/factorstream.jar /opt/factorstream/factorstream.jar

# On this address the service refuses to start without credentials or --allow-unauthenticated.
ENV FACTORSTREAM_HOST=0.0.0.0
ENV FACTORSTREAM_PORT=8080
ENV FACTORSTREAM_DATA_DIR=/var/lib/factorstream
# RocksDB then unpacks its library under a fixed name, so crashes leave no pile of copies.
ENV ROCKSDB_SHAREDLIB_DIR=/tmp
# With glibc's default, RocksDB's threads hold on to much more memory than they use.
ENV MALLOC_ARENA_MAX=2

# A number, so that Kubernetes can check runAsNonRoot.
USER 10001:10001
WORKDIR /var/lib/factorstream
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=5m CMD curl -fsS -o /dev/null http://127.0.0.1:$FACTORSTREAM_PORT/health/readiness
# An -Xmx in JDK_JAVA_OPTIONS takes the place of the percentage.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=50", "-XX:+ExitOnOutOfMemoryError", "-XX:-ClassUnloadingWithConcurrentMark", "-jar", "/opt/factorstream/factorstream.jar"]
CMD ["serve"]
