// Lloyd's algorithm on integer points. Each round clusters a new set, and reports a digest of the clusters.

import { program, report, sleep } from '../lib/index';
import { orDefault } from './parts/arguments';
import { FIRST_DIGEST, mix, Random } from './parts/data';

const POINTS = 96;
const CLUSTERS = 4;
const MAX_ITERATIONS = 6;
const SPACE = 4096;
const SPREAD = 1500;
const DEFAULT_ROUNDS = 4;

class Point {
  x: i32 = 0;
  y: i32 = 0;
  z: i32 = 0;

  moveTo(x: i32, y: i32, z: i32): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  squaredDistance(other: Point): i32 {
    const dx = this.x - other.x;
    const dy = this.y - other.y;
    const dz = this.z - other.z;
    return dx * dx + dy * dy + dz * dz;
  }
}

class Cluster {
  readonly centre = new Point();
  private readonly sum = new Point();
  private members: i32 = 0;

  add(point: Point): void {
    this.sum.moveTo(this.sum.x + point.x, this.sum.y + point.y, this.sum.z + point.z);
    this.members++;
  }

  /** Moves to the mean of its members, and lets them go. */
  recentre(): void {
    const members = this.members;
    if (members > 0) this.centre.moveTo(this.sum.x / members, this.sum.y / members, this.sum.z / members);
    this.sum.moveTo(0, 0, 0);
    this.members = 0;
  }
}

const points = objects(POINTS, () => new Point());
const clusters = objects(CLUSTERS, () => new Cluster());
const labels = array<u8>(POINTS);

/** Overlapping clouds. The clusters start on the first points, wherever those fell. */
function scatter(random: Random): void {
  for (const cluster of clusters) {
    cluster.centre.moveTo(i32(random.below(SPACE)), i32(random.below(SPACE)), i32(random.below(SPACE)));
  }
  for (const point of points) {
    const near = clusters[random.below(CLUSTERS)].centre;
    point.moveTo(
      near.x + i32(random.below(SPREAD)),
      near.y + i32(random.below(SPREAD)),
      near.z + i32(random.below(SPREAD)),
    );
  }
  for (let index: u32 = 0; index < CLUSTERS; index++) {
    clusters[index].centre.moveTo(points[index].x, points[index].y, points[index].z);
  }
}

function nearestCluster(point: Point): u32 {
  let nearest: u32 = 0;
  let least = point.squaredDistance(clusters[0].centre);
  for (let index: u32 = 1; index < CLUSTERS; index++) {
    const distance = point.squaredDistance(clusters[index].centre);
    if (distance < least) {
      least = distance;
      nearest = index;
    }
  }
  return nearest;
}

/** Whether any point changed its cluster. */
function iterate(): boolean {
  let changed = false;
  for (let index: u32 = 0; index < POINTS; index++) {
    const label = nearestCluster(points[index]);
    if (label !== u32(labels[index])) changed = true;
    labels[index] = label;
    clusters[label].add(points[index]);
  }
  for (const cluster of clusters) cluster.recentre();
  return changed;
}

function digestOfClusters(): u32 {
  let digest = FIRST_DIGEST;
  for (const cluster of clusters) {
    digest = mix(mix(mix(digest, u32(cluster.centre.x)), u32(cluster.centre.y)), u32(cluster.centre.z));
  }
  for (const label of labels) digest = mix(digest, label);
  return digest;
}

function main(seed: u32, rounds: u32, pauseMicroseconds: u32): i32 {
  const random = onStack(new Random(seed));
  for (let left = orDefault(rounds, DEFAULT_ROUNDS); left > 0; left--) {
    scatter(random);
    for (let iteration = 1; iterate() && iteration < MAX_ITERATIONS; iteration++);
    report('clusters', digestOfClusters());
    if (left > 1 && pauseMicroseconds > 0) sleep(pauseMicroseconds);
  }
  return 0;
}

program.register(main);
