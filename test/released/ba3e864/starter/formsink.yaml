# Paths are relative to this file. ${NAME} in a value reads the environment.
profiles: ./profiles
templates: ./templates
forms: ./forms

# The sites whose pages may post here, besides this service itself.
origins: []

# Nothing outside these is ever contacted.
targets:
  blog:
    # The sample blog that `formsink demo` runs. Put your own API here.
    url: http://127.0.0.1:9000/api/

# Served at /lists/<name>, to anyone who can reach the service.
lists:
  comments: { source: "http://127.0.0.1:9000/api/comments", profile: blog }
