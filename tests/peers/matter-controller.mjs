#!/usr/bin/env node
// A command-line Matter controller on matter.js. One --storage folder is one fabric with one device.
import { X509Certificate, createPrivateKey, randomBytes, randomInt } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UsageError, main, number, parseValue, print } from "./common.mjs";
import { fillGaps } from "./node18.mjs";

const usage = `usage: matter-controller.mjs --storage DIR [--timeout 30] [--log warn|info|debug] COMMAND
  discover [--seconds 5]                 commissionable devices
  commission CODE                        manual pairing code or QR text (MT:...)
      [--attestation strict|local|off] [--paa CERT]... [--cd-signer CERT]...
  list                                   endpoints, device types, clusters (one wildcard read)
  read EP CLUSTER ATTRIBUTE [--unfiltered]   each may be '*'; names or numbers
  write EP CLUSTER ATTRIBUTE JSON [--timed]
  invoke EP CLUSTER COMMAND [JSON] [--timed]
  subscribe [EP [CLUSTER [ATTRIBUTE]]] [--seconds 5] [--min 0] [--max 10]
  open-window [--window 180]             prints the pairing code for a further fabric
  unpair
  test-credentials DIR [VID PID]         write attestation files for a device, under the CSA test roots
  batch                                  the commands on standard input, one a line, in one process
`;

fillGaps();
// matter.js takes settings from the command line as it loads; keep ours from it.
const argv = process.argv.splice(2);
const { Crypto, Environment, Logger, Seconds, ServerNode, Spake2p } = await import("@matter/main");
const Clusters = await import("@matter/main/clusters");
const { Matter } = await import("@matter/main/model");
const { ManualPairingCodeCodec, QrPairingCodeCodec, Status } = await import("@matter/main/types");
const protocol = await import("@matter/main/protocol");
const { ControllerBehavior } = await import("@matter/main/node");
const { ClientInteraction, Invoke, PeerSet, Read, Subscribe, Write } = protocol;
const env = Environment.default;
env.vars.set("runtime.signals", false);

let controller, interaction;

async function start(options) {
  if (!options.storage) throw new UsageError("--storage is required");
  if (controller) return;
  Logger.level = options.log;
  Logger.format = "plain";
  Logger.destinations.default.write = (text) => process.stderr.write(`${text}\n`);
  env.vars.set("storage.path", resolve(options.storage));
  controller = await ServerNode.create(ServerNode.RootEndpoint.with(ControllerBehavior), {
    id: "controller",
    network: { port: 0 },
    commissioning: { enabled: false },
    basicInformation: {
      vendorId: 0xfff1,
      vendorName: "mote",
      productId: 0x8001,
      productName: "test controller",
      hardwareVersion: 1,
      softwareVersion: 1,
    },
    controller: { adminFabricLabel: `peer-${randomBytes(4).toString("hex")}` },
  });
  await controller.start();
}

const pairedDevice = () => [...controller.peers].find((node) => node.peerAddress);

/** Talks to the device below matter.js's attribute cache, so every value printed came over the wire. */
async function connect(options) {
  await start(options);
  const device = pairedDevice();
  if (!device) throw new Error("no device is commissioned in this storage");
  const { exchangeProvider } = device.env.get(PeerSet).for(device.peerAddress);
  interaction ??= new ClientInteraction({ environment: device.env, exchangeProvider });
  return device;
}

// ---- Names and paths

const knownClusters = Object.values(Clusters).filter((c) => typeof c?.id === "number" && c.attributes);
const clusterById = (id) => knownClusters.find((c) => c.id === id);
const nameIn = (members, id) => Object.entries(members ?? {}).find(([, m]) => m.id === id)?.[0] ?? id;

function idOf(text, what, entries) {
  if (text === undefined || text === "*") return undefined;
  if (/^\d/.test(text)) return number(text, what);
  const found = entries.find(([name]) => name.toLowerCase() === text.toLowerCase());
  if (!found) throw new UsageError(`unknown ${what}: ${text}`);
  return found[1].id;
}

const GLOBALS = {
  generatedCommandList: { id: 0xfff8 },
  acceptedCommandList: { id: 0xfff9 },
  attributeList: { id: 0xfffb },
  featureMap: { id: 0xfffc },
  clusterRevision: { id: 0xfffd },
};
const attributesOf = (clusterId) => ({ ...GLOBALS, ...clusterById(clusterId)?.attributes });

function pathOf([endpoint, cluster, attribute]) {
  const clusterId = idOf(
    cluster,
    "cluster",
    knownClusters.map((c) => [c.name, c]),
  );
  const attributeId = idOf(attribute, "attribute", Object.entries(attributesOf(clusterId)));
  return { endpointId: idOf(endpoint, "endpoint", []), clusterId, attributeId };
}

function concrete(args) {
  const { endpointId, clusterId } = pathOf(args.slice(0, 2));
  const cluster = clusterById(clusterId);
  if (endpointId === undefined || !cluster) throw new UsageError("needs one endpoint and one standard cluster");
  return { endpoint: endpointId, cluster };
}

const statusOf = ({ status, clusterStatus }) => ({ status: Status[status] ?? status, clusterStatus });

function reportOf(item) {
  const { endpointId, clusterId, attributeId, eventId } = item.path;
  const cluster = clusterById(clusterId);
  return {
    endpoint: endpointId,
    cluster: cluster?.name ?? clusterId,
    ...(item.kind.startsWith("attr")
      ? { attribute: nameIn(attributesOf(clusterId), attributeId) }
      : { event: nameIn(cluster?.events, eventId) }),
    ...(item.kind.endsWith("status") ? statusOf(item) : { value: item.value, version: item.version }),
  };
}

async function collect(chunks) {
  const items = [];
  for await (const chunk of chunks) for await (const item of chunk) items.push(item);
  return items;
}

const read = (path, fabricFilter = true) => collect(interaction.read(Read({ attributes: [path], fabricFilter })));

async function invoke(target, command, fields, timed) {
  const [item] = await collect(interaction.invoke(Invoke({ commands: [{ ...target, command, fields }], timed })));
  if (!item) throw new Error("the invoke response was empty");
  return item.kind === "cmd-response"
    ? { ok: true, response: item.data }
    : { ok: item.status === 0, ...statusOf(item) };
}

// ---- Attestation

/**
 * matter.js checks the certificate chain and the declaration's signature only against the CSA's online
 * ledger. This stands in for the ledger, offline: the CSA test roots, plus any given as files.
 */
function trustStore(options) {
  const load = (file) => new X509Certificate(readFileSync(file)).raw;
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  const index = (list) =>
    new Map(
      list.map((der) => {
        const { cert } = protocol.Paa.fromAsn1(der);
        return [hex(cert.extensions.subjectKeyIdentifier), { der, publicKey: cert.ellipticCurvePublicKey }];
      }),
    );
  const roots = index([protocol.TestCert_PAA_NoVID_Cert, protocol.TestCert_PAA_FFF1_Cert, ...options.paa.map(load)]);
  const signers = index([protocol.CertificationDeclaration.testSignerCertificate(), ...options["cd-signer"].map(load)]);
  return {
    acceptsTestCertificates: true,
    getCertificate: (id) => roots.get(hex(id)),
    getCertificateAsDer: async (id) => roots.get(hex(id)).der,
    getOrFetchCdSigner: async (id) => signers.get(hex(id)),
    isRevoked: async () => false,
  };
}

// ---- Commands

const commands = {
  discover: {
    args: [0, 0],
    async run(_, options) {
      await start(options);
      const nodes = await controller.peers.discover({ timeout: Seconds(options.seconds) });
      const devices = nodes.map((node) => {
        const { deviceIdentifier, discriminator, commissioningMode, vendorId, productId, addresses } =
          node.state.commissioning;
        const at = addresses?.map(({ ip, port }) => ({ ip, port }));
        return { instance: deviceIdentifier, discriminator, commissioningMode, vendorId, productId, addresses: at };
      });
      return { ok: devices.length > 0, devices };
    },
  },

  commission: {
    args: [1, 1],
    async run([code], options) {
      const mode = options.attestation;
      if (!["strict", "local", "off"].includes(mode)) throw new UsageError("--attestation is strict, local or off");
      const { passcode, discriminator, shortDiscriminator } = code.startsWith("MT:")
        ? QrPairingCodeCodec.decode(code)[0]
        : ManualPairingCodeCodec.decode(code);
      await start(options);
      if (mode === "strict") env.set(protocol.DclCertificateService, trustStore(options));
      else env.delete(protocol.DclCertificateService);
      if (pairedDevice()) throw new Error("this storage already has a device");
      let attestation = [];
      const device = await controller.peers.commission({
        passcode,
        ...(discriminator === undefined ? { shortDiscriminator } : { discriminator }),
        timeout: Seconds(Math.max(1, options.timeout - 3)),
        autoSubscribe: false,
        onAttestationFailure(findings) {
          attestation = findings;
          const fatal = findings.find(
            (f) => f.level === "error" || (mode === "strict" && f.type === "CdSignerVerificationSkipped"),
          );
          return mode === "off" || !fatal || `attestation failed, ${fatal.type}: ${fatal.message}`;
        },
      });
      const { vendorId, productId, vendorName, productName } = device.state.basicInformation;
      return {
        nodeId: device.peerAddress.nodeId,
        fabricIndex: device.state.commissioning.fabricIndexOnPeer,
        vendorId,
        productId,
        vendorName,
        productName,
        attestation: [...new Set(attestation.map((f) => f.type))],
      };
    },
  },

  list: {
    args: [0, 0],
    async run(_, options) {
      await connect(options);
      const tree = {};
      const problems = [];
      for (const item of await read({})) {
        const { endpointId, clusterId, attributeId } = item.path;
        if (item.kind !== "attr-value") problems.push(reportOf(item));
        else ((tree[endpointId] ??= {})[clusterId] ??= {})[attributeId] = item.value;
      }
      const endpoints = Object.entries(tree).map(([key, served]) => {
        const endpoint = Number(key);
        const { 0: types = [], 1: servers = [], 3: parts } = served[Clusters.Descriptor.id] ?? {};
        const ids = Object.keys(served).map(Number);
        if (String(ids) !== String([...servers].sort((a, b) => a - b))) {
          problems.push({ endpoint, problem: "serverList differs from the clusters reported" });
        }
        const clusters = ids.map((id) => {
          const name = clusterById(id)?.name ?? id;
          const attributeName = (a) => nameIn(attributesOf(id), a);
          const mandatory = Matter.clusters(id)?.attributes.filter((a) => String(a.conformance) === "M") ?? [];
          const due = [...Object.values(GLOBALS), ...mandatory].map((a) => a.id).concat(served[id][0xfffb] ?? []);
          const missing = [...new Set(due)].filter((a) => !(a in served[id])).map(attributeName);
          if (missing.length) problems.push({ endpoint, cluster: name, problem: "missing or undecodable", missing });
          return {
            id,
            name,
            attributes: Object.keys(served[id])
              .map(Number)
              .filter((a) => a < 0xfff8 || a > 0xffff)
              .map(attributeName),
            commands: served[id][0xfff9]?.map((c) => nameIn(clusterById(id)?.commands, c)),
          };
        });
        const deviceTypes = types.map((t) => ({ id: t.deviceType, name: Matter.deviceTypes(t.deviceType)?.name }));
        return { endpoint, deviceTypes, parts, clusters };
      });
      return { ok: endpoints.length > 0 && problems.length === 0, endpoints, problems };
    },
  },

  read: {
    args: [3, 3],
    async run(args, options) {
      const path = pathOf(args);
      await connect(options);
      const reports = (await read(path, !options.unfiltered)).map(reportOf);
      const ok = reports.length > 0 && reports.every((r) => !("status" in r));
      return args.includes("*") || reports.length !== 1 ? { ok, reports } : { ok, ...reports[0] };
    },
  },

  write: {
    args: [4, 4],
    async run(args, options) {
      const target = concrete(args);
      const attributes = nameIn(target.cluster.attributes, pathOf(args).attributeId);
      const request = Write(
        { timed: options.timed },
        Write.Attribute({ ...target, attributes, value: parseValue(args[3]) }),
      );
      await connect(options);
      const results = await interaction.write(request);
      const result = results.find((r) => r.status !== 0) ?? results[0];
      return { ok: result.status === 0, ...statusOf(result) };
    },
  },

  invoke: {
    args: [3, 4],
    async run(args, options) {
      const target = concrete(args);
      const known = target.cluster.commands ?? {};
      const command = nameIn(known, idOf(args[2], "command", Object.entries(known)));
      if (typeof command !== "string") throw new UsageError(`unknown command: ${args[2]}`);
      const fields = args[3] === undefined ? undefined : parseValue(args[3]);
      await connect(options);
      return invoke(target, command, fields, options.timed);
    },
  },

  subscribe: {
    args: [0, 3],
    async run(args, options) {
      const path = pathOf(args);
      const request = Subscribe({
        attributes: [path],
        events: args.length === 0 ? [{ isUrgent: true }] : undefined,
        keepSubscriptions: false,
        minIntervalFloor: Seconds(number(options.min, "--min")),
        maxIntervalCeiling: Seconds(number(options.max, "--max")),
      });
      await connect(options);
      const counts = { initial: 0, report: 0, keepalive: 0 };
      let established, onLost;
      const lost = new Promise((resolve) => (onLost = resolve));
      const emit = (type, rest) => {
        counts[type]++;
        print({ type, ms: established && Date.now() - established, ...rest });
      };
      const subscription = await interaction.subscribe({
        ...request,
        async updated(chunks) {
          for (const item of await collect(chunks)) emit(established ? "report" : "initial", reportOf(item));
        },
        keepaliveReceived: () => emit("keepalive"),
        closed: () => onLost(true),
      });
      established = Date.now();
      print({ type: "subscribed", maxInterval: subscription.maxInterval });
      if (await Promise.race([lost, sleep(options.seconds * 1000)])) throw new Error("the subscription was lost");
      subscription.close();
      return counts;
    },
  },

  "open-window": {
    args: [0, 0],
    async run(_, options) {
      const commissioningTimeout = number(options.window, "--window");
      await connect(options);
      const passcode = randomInt(23_000_000, 33_000_000); // a range with no forbidden passcode
      const discriminator = randomInt(4096);
      const pbkdf = { iterations: 1000, salt: randomBytes(32) };
      const { w0, L } = await Spake2p.computeW0L(env.get(Crypto), pbkdf, passcode);
      const pakePasscodeVerifier = Buffer.concat([Buffer.from(w0.toString(16).padStart(64, "0"), "hex"), L]);
      const result = await invoke(
        { endpoint: 0, cluster: Clusters.AdministratorCommissioning },
        "openCommissioningWindow",
        { commissioningTimeout, pakePasscodeVerifier, discriminator, ...pbkdf },
        true,
      );
      return result.ok
        ? { code: ManualPairingCodeCodec.encode({ discriminator, passcode }), discriminator, passcode }
        : result;
    },
  },

  unpair: {
    args: [0, 0],
    async run(_, options) {
      const device = await connect(options);
      await device.start();
      await device.decommission();
      interaction = undefined;
    },
  },

  "test-credentials": {
    args: [1, 3],
    offline: true,
    async run([folder, vid = "0xfff1", pid = "0x8000"]) {
      const [crypto, vendorId, productId] = [env.get(Crypto), number(vid, "VID"), number(pid, "PID")];
      const authority = await protocol.AttestationCertificateManager.create(crypto, vendorId);
      const {
        keyPair: { kty, crv, x, y, d },
        dac,
      } = await authority.getDACert(productId);
      const key = createPrivateKey({ format: "jwk", key: { kty, crv, x, y, d } });
      const files = {
        "dac.der": dac,
        "dac-key.pem": key.export({ type: "sec1", format: "pem" }),
        "pai.der": await authority.getPAICert(),
        "cd.der": await protocol.CertificationDeclaration.generate(crypto, vendorId, productId),
      };
      mkdirSync(folder, { recursive: true });
      for (const [name, data] of Object.entries(files)) writeFileSync(resolve(folder, name), Buffer.from(data));
      return { vendorId, productId, files: Object.keys(files) };
    },
  },
};

await main(argv, {
  usage,
  batch: true,
  commands,
  options: {
    log: { type: "string", default: "warn" },
    attestation: { type: "string", default: "strict" },
    paa: { type: "string", multiple: true, default: [] },
    "cd-signer": { type: "string", multiple: true, default: [] },
    timed: { type: "boolean" },
    unfiltered: { type: "boolean" },
    min: { type: "string", default: "0" },
    max: { type: "string", default: "10" },
    window: { type: "string", default: "180" },
  },
  async cleanup() {
    await interaction?.close();
    await controller?.close();
  },
});
