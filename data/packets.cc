// Our relays on ns-3's 802.11b radios, which wait for a clear channel and can collide.
// data/record_ns3.py builds and runs this.
//
//     packets broadcast SEED JITTER SOURCES   each of the first SOURCES nodes sends one message
//     packets olsr SEED ROUNDS RULE TIMERS    OLSR runs, and the messages of each round are counted
//
// Times are in seconds. Standard input holds the number of nodes and the range in metres, then for
// each node its x, y, number of relays and those relays. Standard output ends with the totals, as a
// line of JSON for each round.
//
// TIMERS is "staggered" or "together". With the RULE "own", ns-3 picks the relays. With "ask", a
// node whose tables have changed prints them as a line of JSON, and reads its new relays.

#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

NodeContainer nodes;
NetDeviceContainer radios;
std::vector<std::set<uint32_t>> relays;
using Totals = std::map<std::string, long>;

// The one class to which ns-3 opens its OLSR agent.
class OlsrMprTestCase {
  public:
    static void Impose(Ptr<olsr::RoutingProtocol> agent, olsr::MprSet chosen) { agent->m_state.SetMprSet(chosen); }
    static int Degree(Ptr<olsr::RoutingProtocol> agent, const olsr::NeighborTuple& y) { return agent->Degree(y); }
};

std::set<uint32_t> ReadRelays() {
    std::set<uint32_t> own;
    uint32_t size = 0, relay;
    std::cin >> size;
    while (size-- && std::cin >> relay) own.insert(relay);
    NS_ABORT_MSG_UNLESS(std::cin, "standard input ended too soon");
    return own;
}

void ReadNetwork() {
    uint32_t count = 0;
    double range;
    std::cin >> count >> range;
    auto places = CreateObject<ListPositionAllocator>();
    relays.resize(count);
    for (auto& own : relays) {
        double x, y;
        std::cin >> x >> y;
        places->Add(Vector(x, y, 0));
        own = ReadRelays();
    }
    NS_ABORT_MSG_UNLESS(std::cin, "standard input does not hold a network");
    nodes.Create(count);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.Install(nodes);

    // Full power within range and none beyond it, so that the links are those of our graph.
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range + 1e-6));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "NonUnicastMode", StringValue("DsssRate1Mbps"));
    radios = wifi.Install(phy, mac, nodes);
}

// The rule of mprlib.broadcast: forward once, if the neighbour first heard chose us as a relay.
Totals Broadcast(double jitter, uint32_t sources) {
    Totals totals;
    const uint32_t bytes = 100, protocol = 0x88b5;  // an EtherType set aside for experiments
    std::map<Address, uint32_t> owner;
    std::set<uint32_t> heard;
    auto delay = CreateObject<UniformRandomVariable>();
    auto send = [&](uint32_t node) {
        totals["transmissions"]++;
        radios.Get(node)->Send(Create<Packet>(bytes), radios.Get(node)->GetBroadcast(), protocol);
    };
    auto receive = [&](Ptr<NetDevice> radio, Ptr<const Packet>, uint16_t, const Address& from) {
        uint32_t node = radio->GetNode()->GetId();
        bool news = heard.insert(node).second;
        totals[news ? "reached" : "duplicates"]++;
        if (news && relays[owner.at(from)].contains(node))
            Simulator::Schedule(Seconds(delay->GetValue(0, jitter)), [&, node] { send(node); });
        return true;
    };
    for (uint32_t node = 0; node < nodes.GetN(); node++) {
        owner[radios.Get(node)->GetAddress()] = node;
        radios.Get(node)->SetReceiveCallback(receive);
    }
    for (uint32_t source = 0; source < sources; source++) {  // one message in the air at a time
        heard = {source};
        Simulator::Schedule(Seconds(1), [&, source] { send(source); });
        Simulator::Run();
    }
    return totals;
}

// Addresses count up from 10.0.0.1, in the order of the nodes.
const uint32_t FIRST_ADDRESS = Ipv4Address("10.0.0.1").Get();
uint32_t Number(Ipv4Address address) { return address.Get() - FIRST_ADDRESS; }
Ptr<olsr::RoutingProtocol> Agent(uint32_t node) { return nodes.Get(node)->GetObject<olsr::RoutingProtocol>(); }

// What HELLO messages have told a node: its two-way neighbours, and whom else each of them hears.
using Tables = std::map<uint32_t, std::set<uint32_t>>;
Tables TablesOf(uint32_t node) {
    Tables tables;
    for (auto& y : Agent(node)->GetNeighbors())
        if (y.status == olsr::NeighborTuple::STATUS_SYM) tables[Number(y.neighborMainAddr)];
    for (auto& path : Agent(node)->GetTwoHopNeighbors())
        if (auto y = tables.find(Number(path.neighborMainAddr)); y != tables.end())
            y->second.insert(Number(path.twoHopNeighborAddr));
    return tables;
}

std::vector<Totals> rounds;  // of 5 seconds each
Totals& RoundAt(Time time) { return rounds[time.GetSeconds() / 5]; }

// ns-3 has no setting for the rule. But a node's choice takes effect only through its HELLO, so we
// overwrite the choice just before each one.
void BeforeHello(uint32_t node, bool ask) {
    static std::map<uint32_t, Tables> asked;
    const auto before = relays[node];
    if (!ask) {
        relays[node].clear();
        for (auto address : Agent(node)->GetMprSet()) relays[node].insert(Number(address));
    } else if (Tables now = TablesOf(node); now != asked[node]) {
        std::cout << "[" << node;
        for (auto& [y, heard] : asked[node] = now) {
            std::cout << ", [" << y;
            for (uint32_t z : heard) std::cout << ", " << z;
            std::cout << "]";
        }
        std::cout << "]" << std::endl;
        relays[node] = ReadRelays();
    }
    RoundAt(Now())["changes"] += relays[node] != before;
    olsr::MprSet chosen;
    for (uint32_t relay : relays[node]) chosen.insert(Ipv4Address(FIRST_ADDRESS + relay));
    OlsrMprTestCase::Impose(Agent(node), chosen);
    Simulator::Schedule(Seconds(2), BeforeHello, node, ask);
}

// ns-3 starts every node's timers at time 0, and they stay in step for ever. To stagger them, we
// give each a random first interval, and restore the RFC's 2 and 5 seconds once they are running.
// Returns how far into each round the node writes its topology message.
Time StartTimers(uint32_t node, bool staggered, bool ask) {
    auto first = [&](std::string timer, double usual) {
        double draw = CreateObject<UniformRandomVariable>()->GetValue(0.1, 0.1 + usual);
        Time wait = Seconds(staggered ? draw : usual);
        Agent(node)->SetAttribute(timer, TimeValue(wait));
        Simulator::Schedule(MilliSeconds(1), [=] { Agent(node)->SetAttribute(timer, TimeValue(Seconds(usual))); });
        return wait;
    };
    Simulator::Schedule(first("HelloInterval", 2) - NanoSeconds(1), BeforeHello, node, ask);
    return first("TcInterval", 5) % Seconds(5);
}

// The state of all the nodes, summed.
void Look(Totals& totals) {
    std::set<uint32_t> chosen;
    for (uint32_t node = 0; node < nodes.GetN(); node++) {
        chosen.insert(relays[node].begin(), relays[node].end());
        totals["neighbours"] += TablesOf(node).size();
        totals["routes"] += Agent(node)->GetRoutingTableEntries().size();
        totals["two_hop_tuples"] += Agent(node)->GetTwoHopNeighbors().size();
        for (auto& y : Agent(node)->GetNeighbors()) totals["tie_degrees"] += OlsrMprTestCase::Degree(Agent(node), y);
    }
    totals["chosen"] = chosen.size();
}

std::vector<Totals> Olsr(uint32_t count, bool ask, bool staggered) {
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(OlsrHelper());
    internet.Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(radios);

    // A topology message belongs, with all its copies, to the round in which it was written. It may
    // wait half a second before it is sent, so the clock alone would put some in the next.
    rounds.resize(count + 1);
    std::vector<Time> phase;
    std::map<std::pair<Ipv4Address, uint16_t>, Totals*> written;
    std::map<std::pair<Totals*, uint32_t>, long> load;
    auto sent = [&](uint32_t node, const olsr::MessageList& messages) {
        RoundAt(Now())["packets"]++;
        for (auto& message : messages) {
            if (message.GetMessageType() == olsr::MessageHeader::HELLO_MESSAGE) {
                Totals& round = RoundAt(Now());
                round["hellos"]++;
                round["hello_bytes"] += message.GetSerializedSize();
                for (auto& list : message.GetHello().linkMessages) {
                    round["hello_lists"]++;
                    round["hello_addresses"] += list.neighborInterfaceAddresses.size();
                }
            } else if (message.GetMessageType() == olsr::MessageHeader::TC_MESSAGE) {
                Totals*& round = written[{message.GetOriginatorAddress(), message.GetMessageSequenceNumber()}];
                if (!round) (*(round = &RoundAt(Now() - phase[node])))["distinct"]++;
                (*round)["topology"]++;
                (*round)["topology_bytes"] += message.GetSerializedSize();
                (*round)["topology_load"] = std::max((*round)["topology_load"], ++load[{round, node}]);
            }
        }
    };
    using Trace = Callback<void, const olsr::PacketHeader&, const olsr::MessageList&>;
    for (uint32_t node = 0; node < nodes.GetN(); node++) {
        phase.push_back(StartTimers(node, staggered, ask));
        Agent(node)->TraceConnectWithoutContext("Tx", Trace([&, node](auto&, auto& messages) { sent(node, messages); }));
    }
    for (uint32_t round = 0; round < count; round++)
        Simulator::Schedule(Seconds(5 * (round + 1)), [round] { Look(rounds[round]); });
    Simulator::Stop(Seconds(5 * count + 3));  // time for the last copies to travel
    Simulator::Run();
    return {rounds.begin(), rounds.begin() + count};
}

int main(int count, char** arguments) {
    std::vector<std::string> words(arguments, arguments + count);
    bool olsr = count == 6 && words[1] == "olsr";
    NS_ABORT_MSG_UNLESS(olsr || count == 5, "usage: packets broadcast SEED JITTER SOURCES | olsr SEED ROUNDS RULE TIMERS");
    RngSeedManager::SetRun(std::stoul(words[2]));
    ReadNetwork();
    for (auto& totals : olsr ? Olsr(std::stoul(words[3]), words[4] == "ask", words[5] == "staggered")
                             : std::vector{Broadcast(std::stod(words[3]), std::stoul(words[4]))}) {
        const char* separator = "{";
        for (auto& [name, total] : totals) std::cout << std::exchange(separator, ", ") << '"' << name << "\": " << total;
        std::cout << "}\n";
    }
    Simulator::Destroy();
}
