"""A pymodbus server with unit 7, in which each register holds its own number plus 1000.

usage: modbus_server.py PORT_NUMBER|TTY
"""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer, StartTcpServer
from pymodbus.transaction import ModbusRtuFramer

if __name__ == "__main__":
    block = ModbusSequentialDataBlock(0, list(range(1000, 1100)))
    context = ModbusServerContext({7: ModbusSlaveContext(hr=block, ir=block, zero_mode=True)}, single=False)
    if sys.argv[1].isdigit():
        StartTcpServer(context=context, address=("127.0.0.1", int(sys.argv[1])), allow_reuse_address=True)
    else:
        StartSerialServer(context=context, framer=ModbusRtuFramer, port=sys.argv[1], baudrate=9600)
