# Usage: ruby redmine.rb PORT ATTACHMENTS_FOLDER API_KEY
port, attachments, key = ARGV

# Redmine's Gemfile does not list puma, so it is loaded before Bundler narrows the load path.
require 'puma'
require 'puma/server'
require 'puma/events'
require 'nio'
paths = $LOAD_PATH.dup
require '/usr/share/redmine/config/boot'
$LOAD_PATH.concat(paths - $LOAD_PATH)
require '/usr/share/redmine/config/environment'

Attachment.storage_path = attachments
ActionMailer::Base.perform_deliveries = false
Rails.logger.level = :warn

ActiveRecord::Base.transaction do
  Setting.rest_api_enabled = '1'
  Setting.notified_events = []
  admin = User.find_by_login('admin')
  admin.update_columns(must_change_passwd: false)
  User.current = admin
  Redmine::DefaultData::Loader.load('en') if Redmine::DefaultData::Loader.no_data?
  Token.where(user_id: admin.id, action: 'api').delete_all
  Token.create!(user: admin, action: 'api').update_columns(value: key)

  trackers = Tracker.all.to_a
  # More than the 25 of one page.
  (1..30).each do |number|
    Project.create!(name: format('Project %02d', number), identifier: "project-#{number}", trackers: trackers,
                    enabled_module_names: ['issue_tracking'])
  end
  IssueCustomField.create!(id: 2, name: 'Order number', field_format: 'string', regexp: '^\d{6}$', is_for_all: true,
                           trackers: trackers)
end

server = Puma::Server.new(Rails.application, Puma::Events.stdio, min_threads: 1, max_threads: 2)
server.add_tcp_listener('127.0.0.1', Integer(port))
server.run.join
