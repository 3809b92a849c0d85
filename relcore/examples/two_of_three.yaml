format: 1
kind: network
title: Two of three channels
description: >-
  A voting node that needs two of its three inputs. Data: a textbook case.
source: S
target: T
components:
  - {name: A, from: S, to: T, reliability: 0.9}
  - {name: B, from: S, to: T, reliability: 0.9}
  - {name: C, from: S, to: T, reliability: 0.9}
nodes:
  - {name: T, needs: 2}
