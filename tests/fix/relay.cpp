// A QuickFIX initiator. It sends each line of its input, and prints each application message that
// has passed its dictionary. Usage: relay SETTINGS DICTIONARY PASSWORD
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>

#include <iostream>

struct Relay : FIX::NullApplication {
  std::string subId, password;

  void onLogon(const FIX::SessionID&) override { std::cout << "35=A\x01" << std::endl; }

  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    address(message);
    const std::string kind = message.getHeader().getField(35);
    if (kind == "A") message.setField(554, password);
    if (kind == "3") std::cout << message.toString() << std::endl;
  }

  void toApp(FIX::Message& message, const FIX::SessionID&) throw(FIX::DoNotSend) override {
    address(message);
  }

  void fromApp(const FIX::Message& message, const FIX::SessionID&) throw() override {
    std::cout << message.toString() << std::endl;
  }

  void address(FIX::Message& message) {
    message.getHeader().setField(50, subId);
    message.getHeader().setField(57, "TEST");
  }
};

int main(int, char** arguments) {
  FIX::SessionSettings settings(arguments[1]);
  FIX::DataDictionary dictionary(arguments[2]);
  const FIX::SessionID session = *settings.getSessions().begin();
  Relay relay;
  relay.subId = settings.get(session).getString("SubID");
  relay.password = arguments[3];
  FIX::FileStoreFactory store(settings);
  FIX::SocketInitiator initiator(relay, store, settings);
  initiator.start();
  for (std::string line; std::getline(std::cin, line);) {
    FIX::Message message(line, dictionary, false);
    FIX::Session::sendToTarget(message, session);
  }
  initiator.stop();
}
