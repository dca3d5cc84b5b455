apiVersion: v2
name: factorstream
description: A recommender that stays live on Kafka, with honest uncertainty.
type: application
version: 0.1.0
appVersion: "0.1.0"
keywords: [recommender, kafka, kafka-streams]
