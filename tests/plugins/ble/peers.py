"""Devices on the lab's second controller, which share no code with mote. bleak's D-Bus library drives bluetoothd."""
from dbus_fast import BusType, Message, MessageType, PropertyAccess, Variant
from dbus_fast.aio import MessageBus
from dbus_fast.service import ServiceInterface, dbus_property, method

constant = dbus_property(access=PropertyAccess.READ)

# dbus-fast reads signatures from annotations.
s, o, b, ay, strings, options, companies = "s", "o", "b", "ay", "as", "a{sv}", "a{qv}"


async def call(bus, path, interface, member, signature="", *body):
    name = interface if "." in interface else f"org.bluez.{interface}"
    reply = await bus.call(Message("org.bluez", path, name, member, signature=signature, body=list(body)))
    assert reply.message_type != MessageType.ERROR, (member, reply.body)
    return reply.body


async def set_property(bus, adapter, name, value):
    await call(bus, f"/org/bluez/{adapter}", "org.freedesktop.DBus.Properties", "Set", "ssv", "org.bluez.Adapter1",
               name,
               Variant("b", value))


async def objects_of(bus):
    return (await call(bus, "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"))[0]


async def connect_bus():
    return await MessageBus(bus_type=BusType.SYSTEM).connect()


class Advertisement(ServiceInterface):
    @constant
    def Type(self) -> s:
        return "peripheral"

    @constant
    def LocalName(self) -> s:
        return "Pulse"

    @constant
    def Discoverable(self) -> b:
        return True

    @constant
    def ManufacturerData(self) -> companies:
        return {0x4241: Variant("ay", b"CD")}


class Service(ServiceInterface):
    @constant
    def UUID(self) -> s:
        return "180d"

    @constant
    def Primary(self) -> b:
        return True


class Characteristic(ServiceInterface):
    def __init__(self, uuid, flags):
        super().__init__("org.bluez.GattCharacteristic1")
        self.uuid, self.flags, self.writes, self.is_subscribed = uuid, flags, [], False

    def notify(self, value):
        self.emit_properties_changed({"Value": value})

    @constant
    def UUID(self) -> s:
        return self.uuid

    @constant
    def Service(self) -> o:
        return "/pulse/service"

    @constant
    def Flags(self) -> strings:
        return self.flags

    @constant
    def Value(self) -> ay:
        return b""

    @method()
    def WriteValue(self, value: ay, _: options):
        self.writes.append(bytes(value))

    @method()
    def StartNotify(self):
        self.is_subscribed = True

    @method()
    def StopNotify(self):
        self.is_subscribed = False


async def offer_pulse(bus):
    """Gives the characteristics that notify and that are written."""
    rate, control = Characteristic("2a37", ["notify"]), Characteristic("2a39", ["write"])
    bus.export("/advertisement", Advertisement("org.bluez.LEAdvertisement1"))
    bus.export("/pulse/service", Service("org.bluez.GattService1"))
    bus.export("/pulse/service/rate", rate)
    bus.export("/pulse/service/control", control)
    await call(bus, "/org/bluez/hci1", "GattManager1", "RegisterApplication", "oa{sv}", "/pulse", {})
    await call(bus, "/org/bluez/hci1", "LEAdvertisingManager1", "RegisterAdvertisement", "oa{sv}", "/advertisement", {})
    return rate, control
